from functools import partial

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.forms import ReasonForm
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.pages.lists import list_page
from core.permissions import Permission
from fleet.services.corrections import corrector
from fleet.views.corrections import to_correct
from maintenance import queries
from maintenance.choices import Severity
from maintenance.columns import findings as columns
from maintenance.explanations import defect_status
from maintenance.filters.findings import DefectFilter, OutOfServiceFilter
from maintenance.forms.findings import DeferralForm, MendingForm
from maintenance.models import Defect
from maintenance.queries.findings import out_of_service
from maintenance.services import defects


@requires(Permission.VIEW)
def out_of_service_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        out_of_service(request.user),
        columns.OUT_OF_SERVICE,
        OutOfServiceFilter,
        title=_("Out of service"),
        template="maintenance/out_of_service.html",
    )


@requires(Permission.VIEW)
def defect_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        queries.defects(request.user),
        [columns.DEFECT_VEHICLE, *columns.DEFECTS],
        DefectFilter,
        defaults={"state": "open"},
        title=_("Defects"),
        template="maintenance/defects.html",
    )


@requires(Permission.VIEW)
def defect_detail(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    context = {
        "defect": defect,
        "severity": Severity(defect.severity),
        "status": defect_status(defect),
        "may_undo_mending": defect.mended_on and corrector(request.user, ["mended"])(defect),
        "inspection": queries.inspections(request.user).filter(pk=defect.inspection_id).first(),
    }
    return render(request, "maintenance/defect.html", context)


@requires(Permission.RECORD_WORK)
def defect_mend(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    return action_page(
        request,
        MendingForm(posted(request), initial={"mended_on": defect.shaft.today}),
        partial(defects.mend_defect, request.user, defect),
        title=_("Mend: %s") % defect,
        intro=_("Once all its defects are mended, the inspection counts as passed."),
        submit=_("Record as mended"),
        done=_("The defect is closed."),
        back=defect,
    )


@requires(Permission.RECORD_WORK)
def defect_undo_mending(request: Request, pk: int) -> HttpResponse:
    defect = to_correct(request, queries.defects(request.user), pk)
    return action_page(
        request,
        ReasonForm(posted(request)),
        partial(defects.undo_mending, request.user, defect),
        title=_("Not mended: %s") % defect,
        intro=_("For the wrong defect or the wrong day. It is open again, and its inspection no longer counts."),
        submit=_("Undo mending"),
        done=_("It is no longer recorded as mended."),
        back=defect,
    )


@requires(Permission.DEFER_DEFECTS)
def defect_defer(request: Request, pk: int) -> HttpResponse:
    defect = _get_defect(request, pk)
    return action_page(
        request,
        DeferralForm(posted(request)),
        partial(defects.defer_defect, request.user, defect),
        title=_("Defer: %s") % defect,
        intro=_("It stays visible, under your name. Its inspection does not count until it is mended."),
        submit=_("Defer"),
        done=_("The defect is deferred."),
        back=defect,
    )


def _get_defect(request: Request, pk: int) -> Defect:
    return get_object_or_404(queries.defects(request.user), pk=pk)
