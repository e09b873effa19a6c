"""Short ways to build history, always through the services."""

import io
from contextlib import contextmanager
from datetime import date

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from PIL import Image
from pypdf import PdfReader

from catalog.queries import product_by_code
from core.accounts.permissions import COMMAND_LINE as SYSTEM
from core.importing import ImportOptions, run_import
from core.validation import messages_by_field
from fleet.services.depots import save_member
from fleet.services.installations import fit_shaft
from fleet.services.readings import record_reading
from fleet.services.shafts import add_shaft
from fleet.services.vehicles import add_vehicle
from maintenance.models import DueState
from maintenance.schedule.services.recording import record_service
from shaftbook.transfer import IMPORTERS

TODAY = date(2025, 11, 3)  # a Monday
day = date.fromisoformat


def make_user(role, *depots, username="", **values):
    return save_member(SYSTEM, None, username=username or role, role=role, depots=depots, **values)


def make_vehicle(number, duty_class="long-distance", **values):
    return add_vehicle(SYSTEM, fleet_number=number, duty_class=duty_class, **values)


def make_shaft(serial, product="spicer-slip-2055", **values):
    return add_shaft(SYSTEM, serial=serial, product=product and product_by_code(product), **values)


def fit(vehicle, on="2025-01-10", km=0, hours=None, *, shaft=None, **values):
    """Fits `shaft`, or a new one, and returns it."""
    shaft = shaft or make_shaft(f"S-{vehicle}-{vehicle.installations.count()}")
    fit_shaft(SYSTEM, shaft, vehicle, installed_on=day(on), installed_km=km, installed_hours=hours, **values)
    return fresh(shaft)


def read(vehicle, on, km=None, hours=None):
    return record_reading(SYSTEM, vehicle, date=day(on), odometer_km=km, hours=hours)


def serve(vehicle, kind, on, km=None, hours=None, **values):
    return record_service(SYSTEM, vehicle=vehicle, kind=kind, date=day(on), odometer_km=km, hours=hours, **values)[0]


def due(vehicle, kind="regrease", **where):
    return DueState.objects.get(vehicle=vehicle, kind=kind, **where)


def load(kind, text, actor=SYSTEM, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return run_import(actor, IMPORTERS[kind], content, ImportOptions(**options))


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def everything(*, ignoring=("sessions", "core.KeyedRequest")):
    """All rows of the database, to show that something changed nothing."""
    models = [model for model in apps.get_models() if not {model._meta.app_label, model._meta.label} & set(ignoring)]
    with connection.cursor() as cursor:  # Most tables are empty, and this finds them in one query.
        cursor.execute("SELECT " + ", ".join(f"EXISTS(SELECT 1 FROM {model._meta.db_table})" for model in models))
        filled = zip(models, cursor.fetchone(), strict=True)
    return {model._meta.label: list(model.objects.order_by("pk").values()) if rows else [] for model, rows in filled}


@contextmanager
def refused(field, words=""):
    """The block is refused with a message on `field`, and changes nothing."""
    before = everything()
    with pytest.raises(ValidationError) as caught:
        yield
    assert words in " ".join(messages_by_field(caught.value)[field])
    assert everything() == before


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def picture(size=(40, 30), mode="RGB", file_format="JPEG", **options):
    file = io.BytesIO()
    Image.new(mode, size).save(file, file_format, **options)
    return SimpleUploadedFile("photo", file.getvalue())
