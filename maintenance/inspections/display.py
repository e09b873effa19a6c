"""Defects, wear and photos as pages, paper and the API show them."""

from django.http import FileResponse
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing

from core.documents.charts import Points, limit_chart
from core.units import text
from maintenance.choices import DefectState
from maintenance.inspections.queries.wear import Wear
from maintenance.inspections.rules.wear import FEWEST_POINTS
from maintenance.models import Defect, Photo


def defect_status(defect: Defect) -> str:
    if defect.closed_on:
        return ": ".join(filter(None, [f"{defect.get_closure_display()}, {text.day(defect.closed_on)}", defect.remedy]))
    if not defect.deferred_until:
        return defect.consequence
    message = _("Deferred until %(day)s by %(name)s: %(reason)s")
    if defect.state == DefectState.OPEN:
        message = _("The deferral by %(name)s ran out on %(day)s. Mend it now.")
    return message % {
        "day": text.day(defect.deferred_until),
        "name": defect.deferred_by,
        "reason": defect.deferral_reason,
    }


def wear_outlook(wear: Wear) -> str:
    if not wear.trend:
        message = _(
            "A forecast needs backlash measured at %(least)s different distances since any repair. So far: %(count)s."
        )
        return message % {"least": FEWEST_POINTS, "count": wear.counted}
    if wear.points[-1][1] > wear.limit.value:
        return _("The limit has been passed.")
    if wear.reached_at is None:
        return _("The measurements show no growth so far.")
    run = text.quantity(wear.reached_at, wear.meter.unit, digits=-2)
    outlook = _("On a straight line through the measurements, the limit is reached at about %s") % run
    outlook += _(", around %s.") % text.day(wear.reached_on) if wear.reached_on else "."
    if wear.before_major:
        outlook += " " + _("That is before the next major inspection: bring it forward.")
    return outlook


def backlash_chart(wear: Wear) -> Drawing:
    def shown(points: Points) -> Points:
        return [(text.shown_value(run, wear.meter.unit), backlash) for run, backlash in points]

    line: Points = []
    if wear.trend:
        first, last = wear.points[-wear.counted][0], wear.points[-1][0]
        # A far-off end would squeeze the measurements into a corner.
        end = min(max(wear.reached_at or last, last), 3 * last)
        line = [(run, max(wear.trend.at(run), 0)) for run in (first, end)]
    x_label = _("Run by the shaft (%s)") if wear.from_new else _("Run since the first measurement (%s)")
    return limit_chart(
        shown(wear.points),
        shown(line),
        wear.limit.value,
        x_label=x_label % text.shown_unit(wear.meter.unit),
        y_label=_("Backlash (mm)"),
        limit_label=_("Limit %g mm") % wear.limit.value,
    )


def photo_response(photo: Photo) -> FileResponse:
    return FileResponse(photo.file.open(), filename=f"photo-{photo.pk}.jpg", headers={"Cache-Control": "private"})
