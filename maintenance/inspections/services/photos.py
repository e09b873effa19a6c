import hashlib

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.documents.photos import clean_photo
from core.validation import ConflictError, check_choice
from maintenance.models import Inspection, Photo

MOST_PHOTOS = 40


def add_photo(actor: Actor, inspection: Inspection, *, file: "File[bytes]", item: str = "") -> tuple[Photo, bool]:
    """Return the photo, and whether it is new. Photos are sent after signing, so a weak signal delays only them."""
    require(actor, Permission.RECORD_WORK)
    if inspection.signed_by != actor.username:
        raise PermissionDenied(_("Only the one who signed an inspection can add photos to it."))
    if item:
        check_choice("item", item, [result.item for result in inspection.results])
    clean = clean_photo(file)
    digest = hashlib.sha256(clean.jpeg).hexdigest()
    with transaction.atomic():
        inspection = Inspection.objects.select_for_update(no_key=True).get(pk=inspection.pk)
        if known := inspection.photos.filter(item=item, digest=digest).first():
            return known, False
        if inspection.photos.count() >= MOST_PHOTOS:
            raise ConflictError(_("An inspection can have at most %s photos.") % MOST_PHOTOS)
        photo = Photo(digest=digest, width=clean.width, height=clean.height)
        photo.file.save(f"{digest}.jpg", ContentFile(clean.jpeg), save=False)
        audit.save(actor, "added", photo, {"inspection": inspection, "item": item})
    return photo, True


def copy_photos(voided: Inspection, replacement: Inspection) -> None:
    """Show the photos on the replacement too. The two records share the files."""
    for photo in voided.photos.all():
        photo.pk, photo.inspection = None, replacement
        photo.save()
