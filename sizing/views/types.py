from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from sizing import queries
from sizing.forms.starting import FleetNumbersForm, TypeNameForm
from sizing.services import drivelines
from sizing.views.drivelines import get_driveline


@requires(Permission.VIEW)
def type_list(request: Request) -> HttpResponse:
    return render(request, "sizing/types.html", {"title": _("Vehicle types"), "types": queries.vehicle_types()})


@requires(Permission.ENGINEER)
def type_add(request: Request, pk: int) -> HttpResponse:
    driveline = get_driveline(request, pk)
    return action_page(
        request,
        TypeNameForm(posted(request), initial={"name": driveline.vehicle.description}),
        partial(drivelines.save_type, request.user, data=driveline.revision.data),
        title=_("Save the driveline of %s as a type") % driveline.vehicle,
        intro=_("Engineers at every depot can then give it to other vehicles, or start a prospective job from it."),
        submit=_("Save type"),
        done=_("The type is saved."),
        back="vehicle-types",
    )


@requires(Permission.ENGINEER)
def type_give(request: Request, pk: int) -> HttpResponse:
    vehicle_type = get_object_or_404(queries.vehicle_types(), pk=pk)
    return action_page(
        request,
        FleetNumbersForm(request.user, posted(request)),
        partial(drivelines.give_type, request.user, vehicle_type),
        title=_("Give “%s” to vehicles") % vehicle_type,
        intro=_("Each gets it as a new revision, and is verified with the shafts that are fitted to it."),
        submit=_("Give it to them"),
        done=_("They have their driveline."),
        back="drivelines",
    )


@requires(Permission.ENGINEER)
def type_delete(request: Request, pk: int) -> HttpResponse:
    vehicle_type = get_object_or_404(queries.vehicle_types(), pk=pk)
    return action_page(
        request,
        forms.Form(posted(request)),
        partial(drivelines.delete_type, request.user, vehicle_type),
        title=_("Delete “%s”") % vehicle_type,
        intro=_("Vehicles that were given it keep their driveline."),
        submit=_("Delete"),
        danger=True,
        done=_("The type is deleted."),
        back="vehicle-types",
    )
