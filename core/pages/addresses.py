from django.conf import settings


def site_address(origin: str) -> str:
    """The site's address for QR codes and mail: the one that is set, or else where the request came in."""
    return settings.SHAFTBOOK_BASE_URL or origin.rstrip("/")
