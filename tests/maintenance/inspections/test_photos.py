import io

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from maintenance.inspections.services.photos import add_photo
from tests.factories import picture, refused
from tests.maintenance.inspections.helpers import inspect
from tests.replay import replayed


@pytest.fixture
@replayed
def signed(shaft, technician):
    return inspect(shaft, actor=technician)


def stored(photo):
    with photo.file.open("rb") as file:
        return file.read()


def test_a_photo_is_turned_upright_scaled_down_and_stripped(signed, technician):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Make] = 6, "PRIVATE"
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitude] = (51, 30, 0)
    content = stored(add_photo(technician, signed, file=picture((4096, 3072), exif=exif, comment="PRIVATE"))[0])
    result = Image.open(io.BytesIO(content))
    assert (result.size, dict(result.getexif()), b"PRIVATE" in content) == ((1536, 2048), {}, False)


@pytest.mark.parametrize(("mode", "file_format"), [("RGBA", "PNG"), ("P", "PNG"), ("RGB", "WEBP"), ("CMYK", "JPEG")])
def test_other_kinds_of_picture_become_jpeg(signed, technician, mode, file_format):
    photo, _is_new = add_photo(technician, signed, file=picture(mode=mode, file_format=file_format))
    assert Image.open(io.BytesIO(stored(photo))).format == "JPEG"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: SimpleUploadedFile("a.jpg", b"<svg></svg>"), "not a JPEG"),
        (lambda: SimpleUploadedFile("a.jpg", picture((800, 800)).read()[:2000]), "cut short"),
        (lambda: SimpleUploadedFile("a.jpg", picture().read() + bytes(25_000_000)), "25 MB"),
        (lambda: picture((10_001, 10_000), "1", "PNG"), "100 megapixels"),
        (lambda: picture((20_000, 10_000), "1", "PNG"), "100 megapixels"),
    ],
)
def test_what_is_no_usable_photo_is_refused(signed, technician, make, words):
    with refused("file", words):
        add_photo(technician, signed, file=make())


def test_a_photo_sent_twice_is_kept_once(signed, technician, api):
    url = f"/api/v1/inspections/{signed.pk}/photos/"
    answers = [api(technician).post(url, {"file": picture(), "item": "tube"}, format="multipart") for _try in range(2)]
    assert ([each.status_code for each in answers], signed.photos.count()) == ([201, 200], 1)


def test_nobody_adds_to_anothers_record(signed, planner):
    with pytest.raises(PermissionDenied):
        add_photo(planner, signed, file=picture())


def test_it_is_served_only_to_those_who_may_see_the_vehicle(signed, technician, planner, outsider, pages, client):
    url = add_photo(technician, signed, file=picture())[0].get_absolute_url()
    assert [each.get(url).status_code for each in (pages(planner), pages(outsider), client)] == [200, 404, 302]


def test_a_correction_keeps_the_photos(signed, shaft, technician):
    add_photo(technician, signed, file=picture())
    assert inspect(shaft, actor=technician, replaces=signed, reason="Slip").photos.count() == 1
