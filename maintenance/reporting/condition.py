"""The tables of what kept vehicles off the road, or was wrong with them at the end of a period."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from maintenance.queries.compliance import Downtime, Gap, OpenDefect
from maintenance.reporting.content import Field, Section


def downtime(found: Sequence[Downtime]) -> Section:
    fields = [
        Field(_("Vehicle"), "vehicle", share=1.6),
        Field(_("Why"), lambda each: list(dict.fromkeys(each.causes)), share=5),
        Field(_("From"), "since"),
        Field(_("Until"), lambda each: each.until or _("Still out")),
        Field(_("Days"), "days", unit="", share=1.3, is_compared=False),
    ]
    return Section(_("Time out of service"), fields, found, "downtime", lambda each: f"{each.vehicle.pk} {each.since}")


def gaps(found: Sequence[Gap]) -> Section:
    fields = [
        Field(_("Vehicle"), "vehicle"),
        Field(_("Position"), "position"),
        Field(_("Empty since"), lambda gap: gap.since or _("unknown")),
        Field(_("Depot"), "vehicle.depot", is_compared=False),
    ]
    return Section(
        _("Without a shaft at the end"), fields, found, "gaps", lambda gap: f"{gap.vehicle.pk} {gap.position}"
    )


def open_defects(found: Sequence[OpenDefect]) -> Section:
    fields = [
        Field(_("Vehicle"), "installation.vehicle", share=1.6),
        Field(_("Position"), lambda each: each.installation.place if each.is_fitted else _("Taken off")),
        Field(_("Shaft"), "installation.shaft"),
        Field(_("Severity"), "defect.get_severity_display", share=1.5),
        Field(_("Defect"), "defect.description", share=5),
        Field(_("Found"), "defect.inspection.date"),
        Field(_("Deferred until"), "defect.deferred_until"),
    ]
    return Section(_("Open defects at the end"), fields, found, "open-defects", lambda each: each.defect.pk)
