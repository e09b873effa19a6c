"""Photos from phones, made safe to keep and to show."""

import io
import warnings
from dataclasses import dataclass

from django.core.files import File
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from core.validation import refusal

MOST_MEGABYTES = 25
MOST_MEGAPIXELS = 100
LONGEST_SIDE = 2048
_FORMATS = ("JPEG", "PNG", "WEBP")


@dataclass(frozen=True)
class CleanPhoto:
    jpeg: bytes
    width: int
    height: int


def clean_photo(upload: "File[bytes]") -> CleanPhoto:
    """Turn a photo upright, scale it down, and keep nothing but its pixels: no location, camera or comment."""
    if upload.size > MOST_MEGABYTES * 1_000_000:
        raise refusal("file", _("A photo can be at most %(most)s MB."), most=MOST_MEGABYTES)
    try:
        picture = _decoded(upload)
    except Image.DecompressionBombError as error:
        raise refusal("file", _("A photo can have at most %(most)s megapixels."), most=MOST_MEGAPIXELS) from error
    except (OSError, ValueError, SyntaxError) as error:  # Pillow's ways to say that a file is broken
        raise refusal("file", _("This is not a JPEG, PNG or WebP photo, or it is cut short.")) from error
    bare = Image.new("RGB", picture.size, "white")
    bare.paste(picture, mask=picture)
    file = io.BytesIO()
    bare.save(file, "JPEG", quality=85)
    return CleanPhoto(file.getvalue(), *bare.size)


def _decoded(upload: "File[bytes]") -> Image.Image:
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
        picture = Image.open(upload, formats=_FORMATS)
    if picture.width * picture.height > MOST_MEGAPIXELS * 1_000_000:
        raise Image.DecompressionBombError
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return ImageOps.exif_transpose(picture).convert("RGBA")
