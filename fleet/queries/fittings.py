"""Finds the installation that a row of a shaft file is about, whatever has been done to it since."""

from collections.abc import Mapping
from typing import Any

from core.importing import trail
from core.importing.journal import values_of
from fleet.choices import Meter
from fleet.models import Installation, Shaft, Vehicle

_IDENTITY = ("position", "piece", "installed_on")


def fitting_values(installation: Installation) -> dict[str, Any]:
    """The installation's values, under the names of the file's columns."""
    names = (*_IDENTITY, "removed_on", "bolt_torque_nm", "place_given_up")
    return values_of(installation, names) | installation.meter_values()


def fitting_of(shaft: Shaft, vehicle: Vehicle, row: Mapping[str, Any]) -> Installation | None:
    """The installation that the row describes, even if its day or its place has since been corrected."""
    own = list(Installation.objects.filter(shaft=shaft, vehicle=vehicle))
    here = [each for each in own if (each.position, each.piece) == (row["position"], row["piece"])]
    if "installed_on" in row:
        matches = [each for each in reversed(here) if each.installed_on == row["installed_on"]]
        matches += [each for each in here if not (each.installed_on or each.removed_on)]
    else:
        matches = [each for each in here if not each.installed_on] + here[-1:]
    if matches:
        return matches[0]
    for each in own:
        differing = {name: row[name] for name in _IDENTITY if name in row and row[name] != getattr(each, name)}
        if trail.replaced_among(each, differing) == differing.keys():
            return each
    return None


def replaced_meters(installation: Installation, row: Mapping[str, Any]) -> set[str]:
    """The names of the row's meter values that were recorded once, and have been corrected or voided."""
    replaced = set()
    for name, stored in installation.meter_values().items():
        end, _underscore, meter = name.partition("_")
        if row.get(name, stored) != stored:
            same = {"date": row.get(f"{end}_on", getattr(installation, f"{end}_on")), Meter(meter).field: row[name]}
            if installation.vehicle.readings.filter(**same).exclude(voided_at=None).exists():
                replaced.add(name)
    return replaced


def withdrawn_fittings() -> set[tuple[str, str | None]]:
    """The name and the day of each withdrawn fitting, both as first recorded and as it was at the end."""
    # Of the deletions, only a withdrawal has a reason.
    ids = trail.deletions(Installation).filter(details__has_key="reason").values("subject_id")
    entries = trail.entries_about(Installation).filter(subject_id__in=ids, action__in=("fitted", "deleted"))
    return {(each.subject, each.details.get("installed_on")) for each in entries}
