from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing

from core import text
from core.charts import Points, limit_chart
from maintenance.queries.wear import Wear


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
