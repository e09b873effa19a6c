"""From a scan, or from today's jobs, to the right checklist."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from catalog.rules.checklists import scope_of
from core.models import Role
from core.pages.access import Request, requires
from core.permissions import Permission, may
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from fleet.views.shafts import get_shaft
from fleet.views.vehicles import get_vehicle
from maintenance import queries
from maintenance.choices import ChecklistKind, Severity, TaskState
from maintenance.forms.findings import ChecklistForm
from maintenance.models import Inspection
from maintenance.queries import workshop
from maintenance.queries.balance import top_speed
from maintenance.queries.checklists import checklist_for, grease
from maintenance.queries.workshop import Visit
from maintenance.services.signing import host_on

_JOBS_SHOWN = 40


@requires(Permission.VIEW)
def today(request: Request) -> HttpResponse:
    jobs = workshop.jobs_today(request.user)
    context = {"jobs": [(order, workshop.visits_of(order)) for order in jobs[:_JOBS_SHOWN]], "count": jobs.count()}
    held = set(queries.holds(request.user).values_list("vehicle", flat=True))
    return render(request, "maintenance/today.html", context | {"held": held})


@requires(Permission.VIEW)
def scan_order(request: Request, pk: int) -> HttpResponse:
    """Whoever plans wants the order itself."""
    order = get_object_or_404(queries.orders(request.user), pk=pk)
    visits = workshop.visits_of(order) if request.user.role == Role.TECHNICIAN else []
    return redirect(visits[0].url if len(visits) == 1 else order)


@requires(Permission.VIEW)
def scan_vehicle(request: Request, pk: int) -> HttpResponse:
    vehicle = get_vehicle(request, pk)
    return _after_scan(request, vehicle, "vehicle-work", workshop.visits_wanted(request.user, vehicle=vehicle))


@requires(Permission.VIEW)
def scan_shaft(request: Request, pk: int) -> HttpResponse:
    shaft = get_shaft(request, pk)
    return _after_scan(request, shaft, "shaft-work", workshop.visits_wanted(request.user, shaft=shaft))


@requires(Permission.RECORD_WORK)
def vehicle_work(request: Request, pk: int) -> HttpResponse:
    vehicle = get_vehicle(request, pk)
    shafts = list(fleet.shafts(request.user).filter(fleet.is_fitted(vehicle=vehicle)))
    return _choice(request, vehicle, vehicle, shafts, workshop.visits_wanted(request.user, vehicle=vehicle))


@requires(Permission.RECORD_WORK)
def shaft_work(request: Request, pk: int) -> HttpResponse:
    shaft = get_shaft(request, pk)
    vehicle = shaft.installation.vehicle if shaft.installation else None
    return _choice(request, shaft, vehicle, [shaft], workshop.visits_wanted(request.user, shaft=shaft))


@requires(Permission.RECORD_WORK)
def checklist(request: Request, pk: int) -> HttpResponse:
    shaft, kinds = get_shaft(request, pk), ChecklistKind.tidied(request.GET.getlist("kind"))
    corrected = None
    if (number := request.GET.get("corrects", "")).isdecimal():
        corrected = get_object_or_404(queries.inspections(request.user), pk=number, shaft=shaft, voided_at=None)
    stay = host_on(request.user, shaft, corrected.date) if corrected else shaft.installation
    if not (items := checklist_for(shaft, stay, kinds)):
        return redirect("shaft-work", shaft.pk)
    task = shaft.tasks.filter(state=TaskState.OPEN, kind__in=scope_of(kinds)).first()
    initial = {"date": shaft.today, "technician": str(request.user), "service_rpm": top_speed(shaft)}
    context = {
        "shaft": shaft,
        "stay": stay,
        "work": ChecklistKind.in_words(kinds),
        "order": task.order if task else None,
        "corrected": corrected,
        "form": ChecklistForm(initial=initial),
        "items": [(item, ChecklistKind(item.kind).label, Severity(item.severity)) for item in items],
        "grease": grease(shaft),
        "needs_speed": any(item.bounds and item.bounds.by_speed for item in items),
        "needs_hours": bool(stay and (stay.vehicle.hours or shaft.due_states.exclude(interval_hours=None).exists())),
        "script_data": {
            "shaft": shaft.pk,
            "kinds": kinds,
            "replaces": corrected.pk if corrected else None,
            "timeZone": stay.vehicle.depot.time_zone if stay and stay.vehicle.depot else settings.TIME_ZONE,
            "items": [asdict(item) for item in items],
            "initial": _as_typed(corrected) if corrected else {},
        },
    }
    return render(request, "maintenance/checklist.html", context)


def _after_scan(request: Request, subject: Vehicle | Shaft, choice: str, visits: list[Visit]) -> HttpResponse:
    if not may(request.user, Permission.RECORD_WORK):
        return redirect(subject)
    return redirect(visits[0].url) if len(visits) == 1 else redirect(choice, subject.pk)


def _choice(
    request: Request, subject: Vehicle | Shaft, vehicle: Vehicle | None, shafts: list[Shaft], wanted: list[Visit]
) -> HttpResponse:
    def offered(shaft: Shaft) -> list[Visit]:
        return [Visit(shaft, "", [kind]) for kind in ChecklistKind.values if kind != "regrease" or shaft.is_greasable]

    context = {
        "subject": subject,
        "vehicle": vehicle,
        "wanted": wanted,
        "shafts": [(each, offered(each)) for each in shafts],
    }
    return render(request, "maintenance/choose_work.html", context)


def _as_typed(inspection: Inspection) -> dict[str, Any]:
    """By the names of the page's fields."""
    typed = {name: getattr(inspection, name) for name in ("date", "technician", "notes", "service_rpm")}
    typed |= {name: inspection.particulars[name] for name in ("odometer_km", "hours")}
    for result in inspection.results:
        # A value that judged itself has no answer beside it.
        answer = "" if result.value is not None and result.most is not None else result.outcome
        typed |= {
            f"{result.item}.answer": answer,
            f"{result.item}.value": result.value,
            f"{result.item}.note": result.note,
        }
    return {
        name: str(value).removesuffix(".0") if isinstance(value, float) else value
        for name, value in typed.items()
        if value is not None
    }
