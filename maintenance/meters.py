"""The meter values of a service or an inspection, never shown as fact while they do not count."""

from django.utils.translation import gettext as _

from core import text
from fleet.choices import Meter, Verdict
from fleet.models import Reading


def meter_cell(reading: Reading | None, meter: Meter) -> float | str | None:
    if not reading or reading.voided_at or (value := reading.values.get(meter)) is None:
        return None
    if reading.verdict(meter) == Verdict.BELIEVED:
        return value
    return _("%s (not counted)") % text.quantity(value, meter.unit)


def meters_in_words(reading: Reading | None) -> str:
    cells = {meter: cell for meter in Meter if (cell := meter_cell(reading, meter)) is not None}
    return ", ".join(
        cell if isinstance(cell, str) else text.quantity(cell, meter.unit) for meter, cell in cells.items()
    )
