"""Adds what the overview counts besides due work: inspections, defects, drivelines and the trend."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from datetime import timedelta
from functools import partial
from random import Random
from typing import TypeVar

from django.db import models, transaction
from django.db.models.expressions import RawSQL

from benchmarks.scale.generating import STATISTICS_AFTER, update_statistics
from benchmarks.scale.timings import Timing, timed
from catalog.choices import ServiceKind
from core.database.bulk import batches, insert_rows
from core.models import Role, User
from fleet.models import Installation, Vehicle
from maintenance.choices import Outcome
from maintenance.inspections.queries.checklists import checklist_for
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services.signing import sign_inspection
from maintenance.models import Inspection, Service
from maintenance.models.reports import PastStanding
from maintenance.reports.services.trend import refresh_trend
from sizing.models import ProductUse, Revision, VehicleDriveline, Verification
from sizing.queries.fitted import example_with_fitted_shafts, fitted_to
from sizing.services import drivelines

M = TypeVar("M", bound=models.Model)

_ONE_DEFECT_IN = 500  # shafts
_IN_THE_TREND = 500  # as many as the periodic job takes at a time


def measure() -> Iterator[Timing]:
    _inspect()
    _give_drivelines()
    yield Timing(f"Work out a year's trend of {_IN_THE_TREND} vehicles", timed(partial(refresh_trend, _IN_THE_TREND)))
    _copy_trend()
    update_statistics()


def sign(installation: Installation, kind: str, failed: str = "", days_ago: int = 0) -> Inspection:
    answers = [
        Answer(item.id, Outcome.FAIL, note="Found so")
        if item.id == failed
        else Answer(item.id, Outcome.PASS, item.bounds and round((item.bounds.least + item.bounds.most) / 2, 2))
        for item in checklist_for(installation.shaft, installation, [kind])
    ]
    technician = User.objects.get(role=Role.TECHNICIAN)
    day = installation.vehicle.today - timedelta(days_ago)
    return sign_inspection(technician, installation.shaft, kinds=[kind], date=day, answers=answers)


def _inspect() -> None:
    """Every major inspection gets a copy of a signed checklist, with a backlash of its own."""
    installations, random = Installation.objects.order_by("pk"), Random(1)
    signed = sign(installations[0], ServiceKind.MAJOR)
    majors = Service.objects.filter(kind=ServiceKind.MAJOR, inspection=None).order_by("pk")
    for rows in batches(list(majors.values("shaft_id", "vehicle_id", "reading_id", "date")), 2000):
        copies = (_copy(signed, backlash_mm=round(random.gauss(0.08, 0.025), 2), **row) for row in rows)
        Inspection.objects.bulk_create(copies)
    for number, pk in enumerate(list(installations.values_list("pk", flat=True))[1::_ONE_DEFECT_IN]):
        sign(installations.get(pk=pk), ServiceKind.MINOR, failed="paint" if number % 3 else "joint-play")


@transaction.atomic
def _copy_trend() -> None:
    """The other vehicles get the past of the first few."""
    pasts = defaultdict(list)
    for vehicle, day, status in PastStanding.objects.values_list("vehicle", "day", "standing"):
        pasts[vehicle % _IN_THE_TREND].append((str(day), status))
    for ids in batches(list(Vehicle.objects.filter(past_standings=None).values_list("pk", flat=True)), 2000):
        rows = ((pk, *past) for pk in ids for past in pasts[pk % _IN_THE_TREND])
        insert_rows(PastStanding(), ("vehicle", "day", "standing"), rows)


def _give_drivelines() -> None:
    """The first vehicle with each set of shafts has its driveline entered. The others get copies."""
    engineer, entered = User.objects.get(role=Role.ENGINEER), dict[str, VehicleDriveline]()
    for ids in batches(list(Vehicle.objects.order_by("pk").values_list("pk", flat=True))):
        vehicles = list(Vehicle.objects.filter(pk__in=ids).order_by("pk"))
        fitted, alike = fitted_to(ids), {}
        for vehicle in vehicles:
            key = str(fitted[vehicle.pk])
            if key in entered:
                alike[vehicle] = entered[key]
            else:
                data = example_with_fitted_shafts(vehicle)
                data["powertrain"]["axle_ratio"] = 5.29  # An untouched example does not pass as a vehicle's own.
                drivelines.revise(engineer, vehicle, data=data, reason="Measured")
                entered[key] = VehicleDriveline.objects.prefetch_related("verification__products").get(pk=vehicle.pk)
        _copy_drivelines(alike)
        if STATISTICS_AFTER in ids:
            update_statistics()


@transaction.atomic
def _copy_drivelines(alike: dict[Vehicle, VehicleDriveline]) -> None:
    verifications = Verification.objects.bulk_create(_copy(each.verification) for each in alike.values())
    rows = list(zip(alike.items(), verifications, strict=True))
    revisions = Revision.objects.bulk_create(
        _copy(original.revision, vehicle=vehicle, verification=own) for (vehicle, original), own in rows
    )
    VehicleDriveline.objects.bulk_create(
        _copy(original, vehicle=vehicle, revision=revision, verification=own)
        for ((vehicle, original), own), revision in zip(rows, revisions, strict=True)
    )
    ProductUse.objects.bulk_create(
        ProductUse(verification=own, product=product)
        for (_vehicle, original), own in rows
        for product in original.verification.products.all()
    )


def _copy(row: M, **changes: object) -> M:
    new, table = copy(row), row._meta.db_table
    new.pk, new._state.adding = None, True
    for name in {"items", "content"} & vars(row).keys():  # Large, so the database copies these itself.
        setattr(new, name, RawSQL(f"SELECT {name} FROM {table} WHERE id = %s", [row.pk]))
    for name, value in changes.items():
        setattr(new, name, value)
    return new
