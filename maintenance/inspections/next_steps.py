"""What a user can do next about a hold on a vehicle, or on a shaft in store."""

from collections.abc import Collection, Iterator
from typing import Any

from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from catalog.choices import ServiceKind
from core.accounts.permissions import Permission, may
from core.models import User
from core.pages.cells import Link
from fleet.choices import ShaftState
from fleet.models import Shaft
from fleet.rules.layouts import is_required
from fleet.services.corrections import corrector
from maintenance.choices import ChecklistKind, HoldCause, Severity
from maintenance.inspections import queries
from maintenance.inspections.queries.checklists import checklist_url
from maintenance.inspections.queries.hold_periods import holds_by_shaft
from maintenance.models import Hold

_DAMAGED = {HoldCause.DAMAGE, HoldCause.TWISTED}


def steps_for_hold(user: User, hold: Hold, shaft: Shaft | None, others: Collection[Hold], back: str) -> list[Link]:
    """Links to end a hold. `shaft` is the hold's, if the user may see it. `others` are all its vehicle's holds."""
    if hold.cause == HoldCause.NO_SHAFT:
        return list(_fill_the_place(user, hold, shaft, back))
    if shaft:
        causes = {each.cause for each in others if each.shaft_id == shaft.pk}
        return steps_for_shaft_hold(user, shaft, HoldCause(hold.cause), causes, back)
    steps = [Link(_("Open its driveline"), reverse("driveline", args=[hold.vehicle_id]))]
    if may(user, Permission.ENGINEER):
        convert = reverse("conversion-add", query={"fleet_number": hold.vehicle.fleet_number})
        steps.append(Link(_("Start a conversion"), convert))
    return steps


def steps_for_shaft_hold(user: User, shaft: Shaft, cause: HoldCause, causes: Collection[str], back: str) -> list[Link]:
    """Links to put one `cause` right. `causes` are all that keep this shaft from running."""
    steps = list(_put_right(user, shaft, cause, causes, back)) if may(user, Permission.RECORD_WORK) else []
    if may(user, Permission.HANDLE_SHAFTS):
        if shaft.installation and cause in {*_DAMAGED, HoldCause.UNBALANCED}:
            steps.append(Link(_("Swap in a spare"), reverse("shaft-swap", args=[shaft.pk])))
        if cause in _DAMAGED:
            steps.append(_link(_("Scrap it"), "shaft-scrap", shaft.pk, back))
    return steps


def _put_right(user: User, shaft: Shaft, cause: HoldCause, causes: Collection[str], back: str) -> Iterator[Link]:
    if cause == HoldCause.DAMAGE and shaft.serial:
        yield _link(_("Record the repair"), "repair-add", shaft.pk, back)
    elif cause == HoldCause.DAMAGE:
        yield _link(_("Identify it for repair"), "shaft-edit", shaft.pk, back)
    elif cause == HoldCause.UNBALANCED:
        yield Link(_("Record the balance check"), reverse("balance-add", args=[shaft.pk]))
        yield Link(_("Check run-out and joints"), checklist_url(shaft, [ChecklistKind.REPAIR]))
    elif cause == HoldCause.URGENT:
        for defect in queries.open_defects(user).filter(inspection__shaft=shaft, severity=Severity.URGENT):
            yield _link(_("Record as mended: %s") % Truncator(defect).chars(40), "defect-mend", defect.pk, back)
    elif cause == HoldCause.NOISE and not _DAMAGED & set(causes):  # It would not count before the repair.
        yield Link(_("Do the minor inspection"), checklist_url(shaft, [ServiceKind.MINOR]))


def _fill_the_place(user: User, hold: Hold, shaft: Shaft | None, back: str) -> Iterator[Link]:
    if not may(user, Permission.HANDLE_SHAFTS):
        return
    place = {"position": hold.position, "piece": hold.piece}
    if shaft and shaft.state == ShaftState.STORED and not holds_by_shaft([shaft.pk]):
        yield _link(_("Fit %s again") % shaft, "vehicle-fit", hold.vehicle_id, back, shaft=shaft.pk, **place)
    yield _link(_("Fit a shaft"), "vehicle-fit", hold.vehicle_id, back, **place)
    removal = hold.vehicle.installations.filter(**place).last()
    if removal and not is_required(hold.vehicle.layout, hold.position, hold.piece) and corrector(user)(removal):
        yield _link(_("No shaft is needed there"), "installation-correct", removal.pk, back)


def _link(label: str, route: str, pk: int, back: str, **query: Any) -> Link:
    return Link(label, reverse(route, args=[pk], query={**query, "next": back}))
