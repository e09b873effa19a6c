"""Finding the fitting that a row of a shaft file is about, whatever has been done to it since."""

from collections.abc import Mapping
from typing import Any

from core.importing import trail
from core.importing.journal import values_of
from fleet.choices import Meter
from fleet.models import Installation, Shaft, Vehicle

_IDENTITY = ("position", "piece", "installed_on")


def fitting_values(installation: Installation) -> dict[str, Any]:
    """Under the names of the file's columns."""
    return (
        values_of(installation, (*_IDENTITY, "removed_on", "bolt_torque_nm", "place_given_up"))
        | installation.meter_values()
    )


def fitting_of(shaft: Shaft, vehicle: Vehicle, stay: Mapping[str, Any]) -> Installation | None:
    """It is found even if its day or its place has been corrected."""
    own = list(Installation.objects.filter(shaft=shaft, vehicle=vehicle))
    here = [each for each in own if (each.position, each.piece) == (stay["position"], stay["piece"])]
    if "installed_on" in stay:
        matches = [each for each in reversed(here) if each.installed_on == stay["installed_on"]]
        matches += [each for each in here if not (each.installed_on or each.removed_on)]
    else:
        matches = [each for each in here if not each.installed_on] + here[-1:]
    if matches:
        return matches[0]
    for each in own:
        differing = {name: stay[name] for name in _IDENTITY if name in stay and stay[name] != getattr(each, name)}
        if trail.replaced_among(each, differing) == differing.keys():
            return each
    return None


def replaced_meters(installation: Installation, stay: Mapping[str, Any]) -> set[str]:
    """The names of the row's meter values that were recorded once, and have been corrected or voided."""
    replaced = set()
    for name, stored in installation.meter_values().items():
        end, _underscore, meter = name.partition("_")
        if stay.get(name, stored) != stored:
            same = {"date": stay.get(f"{end}_on", getattr(installation, f"{end}_on")), Meter(meter).field: stay[name]}
            if installation.vehicle.readings.filter(**same).exclude(voided_at=None).exists():
                replaced.add(name)
    return replaced


def withdrawn_fittings() -> set[tuple[str, str | None]]:
    """The name and the day of each, as first recorded and as last. Only a withdrawal has a reason."""
    ids = trail.deletions(Installation).filter(details__has_key="reason").values("subject_id")
    entries = trail.entries_about(Installation).filter(subject_id__in=ids, action__in=("fitted", "deleted"))
    return {(each.subject, each.details.get("installed_on")) for each in entries}
