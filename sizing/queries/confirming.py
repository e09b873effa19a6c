"""Confirms stored verifications by running only the engine. Writing a result out takes many times longer."""

from collections.abc import Collection

from django.core.exceptions import ValidationError

from catalog.datasheets import DataSheets
from catalog.wording import refusing
from sizing.engine.verification import verify
from sizing.files.reading import Data, driveline_of
from sizing.models import VehicleDriveline
from sizing.queries.fitted import fitted_to
from sizing.verification.examining import crash_as_refusal


def confirmed(vehicle_ids: Collection[int], sheets: DataSheets) -> set[int]:
    """The vehicles whose shafts are the same, and for which every value, limit and verdict comes out as stored."""
    fitted = fitted_to(vehicle_ids)
    in_date = VehicleDriveline.objects.filter(pk__in=vehicle_ids, verification__staleness="").order_by()
    stored = in_date.values_list("pk", "fitted", "verification__content")
    return {pk for pk, shafts, content in stored if shafts == fitted[pk] and _is_found_again(content, sheets)}


def _is_found_again(content: Data, sheets: DataSheets) -> bool:
    try:
        with crash_as_refusal(), refusing():
            result = verify(driveline_of(content["data"], sheets=sheets))
    except ValidationError:
        return False
    now = [(each.id, each.value, each.limit, each.verdict) for run in result.runs for each in run.checks]
    stored = (each for run in content["runs"] for each in run["result"]["checks"])
    return now == [(each["id"], each["value"], each["limit"], each["verdict"]) for each in stored]
