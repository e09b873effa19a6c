"""Tells which depot wrote a record, and hides its texts from the others.

A shaft's state goes with it from depot to depot, but what people wrote about it stays with their own.
"""

from collections.abc import Collection, Iterator
from typing import Any, TypeVar

from django.db.models import (
    Case,
    CharField,
    Exists,
    Expression,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce
from django.db.models.lookups import In, IsNull
from django.db.models.query import ModelIterable
from django.utils.translation import gettext as _

from core.models import AuditEntry, User
from fleet.models import Depot, Installation, Vehicle
from maintenance.models import BalanceCheck, Defect, Repair

ShopRecord = TypeVar("ShopRecord", Repair, BalanceCheck)


def written_at(depot_ids: Collection[int], author: Any, shaft: str = "shaft", day: str = "date") -> Q:
    """The condition that a record which names no vehicle was written at one of these depots.

    Its author's depot tells, or else the vehicle that the shaft was last on. People change depots, so the author does
    not count against a shaft that has only been on these depots' vehicles.
    """
    ours = Vehicle.objects.filter(depot__in=depot_ids).values("pk")
    of_ours = User.objects.filter(depots__in=depot_ids).values("username")
    of_others = User.objects.filter(depots__in=Depot.objects.exclude(pk__in=depot_ids)).values("username")
    by_ours, by_others = Q(In(author, of_ours)), Q(In(author, of_others))
    by_a_colleague, by_a_stranger = by_ours & ~by_others, by_others & ~by_ours
    is_shared = Exists(Installation.objects.filter(shaft=OuterRef(shaft)).exclude(vehicle__in=ours))
    vehicle = last_vehicle(shaft, day)
    return (
        by_a_colleague
        | (Q(In(vehicle, ours)) & ~(by_a_stranger & is_shared))
        | (Q(IsNull(vehicle, True)) & ~by_a_stranger)
    )


def inspected_at(depot_ids: Collection[int], inspection: str = "") -> Q:
    """The condition that an inspection was made at one of these depots. `inspection` is a lookup's prefix."""
    in_store = written_at(depot_ids, F(f"{inspection}signed_by"), f"{inspection}shaft", f"{inspection}date")
    return Q((f"{inspection}vehicle__depot__in", depot_ids)) | (Q((f"{inspection}vehicle", None)) & in_store)


def serviced_at(depot_ids: Collection[int]) -> Q:
    return Q(vehicle__depot__in=depot_ids) | (Q(vehicle=None) & written_at(depot_ids, _author("service", "recorded")))


def shop_work_as_seen(records: QuerySet[ShopRecord], depot_ids: Collection[int]) -> QuerySet[ShopRecord]:
    """Hides other depots' texts and names. The records are for showing: a service reads one again before it saves."""
    if not depot_ids:
        return records
    return _read_through(_ShopWork, records.annotate(is_ours=_as_boolean(written_at(depot_ids, F("signed_by")))))


def defects_as_seen(defects: QuerySet[Defect], depot_ids: Collection[int]) -> QuerySet[Defect]:
    """Hides other depots' texts and names. One may have found a defect, another deferred it, and a third mended it."""
    if not depot_ids:
        return defects.annotate(is_ours=Value(True))
    shaft = "inspection__shaft"
    marked = defects.annotate(
        is_ours=_as_boolean(inspected_at(depot_ids, "inspection__")),
        is_our_deferral=_as_boolean(written_at(depot_ids, _author("defect", "deferred"), shaft, "inspection__date")),
        is_our_remedy=_as_boolean(written_at(depot_ids, _author("defect", "mended"), shaft, "mended_on")),
    )
    return _read_through(_Defects, marked)


def _author(subject_type: str, action: str) -> Coalesce:
    """The name that the audit log has for an action on a record that is not signed."""
    entries = AuditEntry.objects.filter(
        subject_type=subject_type, subject_id=Cast(OuterRef("pk"), CharField()), action=action
    )
    return Coalesce(Subquery(entries.values("actor")[:1]), Value(""))


def _as_boolean(condition: Q) -> Case:
    return Case(When(condition, then=True), default=False)


def _read_through(iterable: type["ModelIterable[Any]"], records: QuerySet[Any]) -> QuerySet[Any]:
    """Hides the texts as the rows are read, so that no page, export or serializer can forget to."""
    records._iterable_class = iterable
    return records


class _ShopWork(ModelIterable):  # type: ignore[type-arg]
    def __iter__(self) -> Iterator[Any]:
        for record in super().__iter__():
            if not record.is_ours:
                record.shop = record.signed_by = ""
                record.void_reason = _("At another depot") if record.void_reason else ""
                setattr(record, "description" if isinstance(record, Repair) else "notes", _("At another depot"))
            yield record


class _Defects(ModelIterable):  # type: ignore[type-arg]
    def __iter__(self) -> Iterator[Any]:
        for defect in super().__iter__():
            if not defect.is_ours:
                defect.description = _failed_check(defect)
            if defect.deferred_until and not defect.is_our_deferral:
                defect.deferred_by, defect.deferral_reason = _("another depot"), _("the reason is on record there")
            if defect.remedy and not defect.is_our_remedy:
                defect.remedy = _("At another depot")
            yield defect


def _failed_check(defect: Defect) -> str:
    """The checklist's own words and the measured value, without the technician's note."""
    result = next(each for each in defect.inspection.results if each.item == defect.item)
    return result.text if result.value is None else f"{result.text}: {result.value:g} {result.unit}"


def last_vehicle(shaft: str = "shaft", day: str = "date") -> Expression:
    """The vehicle that carried the shaft on the record's day, or had last done so. The arguments are lookups.

    What is done off a vehicle on the day of a fitting follows from the time before that fitting.
    """
    installations = Installation.objects.filter(shaft=OuterRef(shaft))
    earlier = installations.filter(Q(installed_on=None) | Q(installed_on__lt=OuterRef(day))).reverse()
    that_day = installations.filter(installed_on=OuterRef(day))
    return Coalesce(*(Subquery(each.values("vehicle")[:1]) for each in (earlier, that_day)))
