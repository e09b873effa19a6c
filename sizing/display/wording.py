"""A check as one would say it to a customer."""

import re

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as later

from catalog import labels
from catalog.rules.figures import RANGES as FIGURES
from catalog.rules.wording import number
from fleet.choices import Position
from sizing.display.labels import CHECKS, FIELDS, OTHER_FIELDS
from sizing.engine.margins import margin, room
from sizing.engine.results import Check, RunResult, Verdict

_SENTENCES = {
    "critical_speed": later("turns at %(value)s; this tube at this length allows %(limit)s"),
    "speed": later("turns at %(value)s; this size allows %(limit)s"),
    "speed_angle": later("speed times joint angle is %(value)s; this size allows %(limit)s"),
    "torque": later("must carry %(value)s, reserve included; at this angle it carries %(limit)s"),
    "double_joint_torque": later("must carry %(value)s, reserve included; its double joint carries %(limit)s"),
    "flange_friction": later("must carry %(value)s, reserve included; its flange holds %(limit)s by friction"),
    "joint_angle": later("bends by %(value)s; its joints allow %(limit)s"),
    "bearing_angle": later("bends by %(value)s at the centre bearing, which allows %(limit)s"),
    "running_angle": later("runs at %(value)s; its double joint allows %(limit)s for long"),
    "min_angle": later("runs at as little as %(value)s; the needles need %(limit)s to keep rolling"),
    "equivalent_angle": later(
        "turns the output as unevenly as one joint bent by %(value)s; up to %(limit)s is allowed"
    ),
    "torsional_acceleration": later("shakes the driven gears with %(value)s; up to %(limit)s is advised"),
    "mass_acceleration": later("its own inertia loads the joints by %(value)s; up to %(limit)s is advised"),
    "slip": later("has %(value)s of travel left at the nearer end"),
    "slip_reserve": later("has %(value)s of travel to spare; %(limit)s is advised"),
    "fixed_length": later("does not slide, and its joints move apart by %(value)s; up to %(limit)s is allowed"),
    "stated_length": later("is %(value)s off the length that its joints need; up to %(limit)s is allowed"),
    "min_length": later("is %(value)s long; the shortest that is made is %(limit)s"),
    "max_length": later("is %(value)s long; the longest that is made is %(limit)s"),
    "room": later("has %(value)s of room; the shortest that is made needs %(limit)s"),
    "swing": later("swings through %(value)s; there is room for %(limit)s"),
    "min_temperature": later("meets %(value)s; it stands down to %(limit)s"),
    "max_temperature": later("meets %(value)s; it stands up to %(limit)s"),
    "joint_life": later("its joints should last %(value)s; %(limit)s are required"),
}


def sentence(check: Check) -> str:
    if check.verdict is Verdict.UNKNOWN:
        return _("cannot be checked. %s") % named(missing_of(check)).removesuffix(".")
    if check.id == "slip" and check.value is not None and check.value < 0:
        return _("runs out of travel by %s, so it bottoms or pulls apart") % with_unit(-check.value, check.unit)
    return _SENTENCES[check.id] % {
        "value": with_unit(check.value, check.unit),
        "limit": with_unit(check.limit, check.unit),
    }


def named(text: str) -> str:
    """With the names of a driveline file's fields as the forms have them."""

    def label(field: re.Match[str]) -> str:
        words = (
            FIELDS.get(field[0]) or OTHER_FIELDS.get(field[0]) or (field[0] in FIGURES and labels.label(field[0]).text)
        )
        return str(words).lower() if words else field[0]

    return re.sub(r"[a-z]+(_[a-z0-9]+)+", label, text)


def finding(run: RunResult, check: Check) -> str:
    words = {"place": place(run, check.shaft), "check": str(CHECKS[check.id]).lower(), "sentence": sentence(check)}
    return _("%(place)s, %(check)s: %(sentence)s.") % words


def margin_in_words(check: Check) -> str:
    if (share := margin(check)) is not None:
        return percent(share)
    left = room(check)
    return "—" if left is None else ("−" if left < 0 else "+") + with_unit(abs(left), check.unit)


def percent(share: float) -> str:
    """With a decimal where it is close, so that a near miss does not read as zero."""
    return f"{share * 100:+,.{1 if abs(share) < 0.1 else 0}f}\N{NO-BREAK SPACE}%".replace("-", "−")


def with_unit(value: float | None, unit: str) -> str:
    if value is None:
        return "—"
    if unit == "°":
        return f"{number(round(value, 2))}°"
    return f"{number(value)} {unit}".strip()


def missing_of(check: Check) -> str:
    return _("Missing: %s.") % ", ".join(check.missing) if check.missing else ""


def place(run: RunResult, shaft: int | None) -> str:
    words = {"position": Position(run.position).label, "number": shaft}
    return (_("%(position)s, shaft %(number)s") if shaft else _("%(position)s, whole run")) % words


def whole_mm(length: float | None) -> str:
    return _("length unknown") if length is None else with_unit(round(length), "mm")
