"""The audit of the fleet's drivelines, beside the engine alone on the same drivelines."""

from collections.abc import Iterator
from functools import partial

from benchmarks.scale.timings import Timing, timed
from core.accounts.permissions import COMMAND_LINE
from sizing.engine.verification import verify
from sizing.files.reading import read_driveline
from sizing.models import VehicleDriveline
from sizing.services.background import audit_fleet

_SAMPLE = 1000


def measure() -> Iterator[Timing]:
    count = VehicleDriveline.objects.count()
    sample = VehicleDriveline.objects.values_list("verification__content__data", flat=True)[:_SAMPLE]
    each = [timed(partial(verify, read_driveline(data))) for data in sample]
    seconds = timed(partial(audit_fleet, COMMAND_LINE))
    yield Timing("Verify every driveline", seconds, sum(each) / len(each) * count, most=3, note=f"{count:,} drivelines")
