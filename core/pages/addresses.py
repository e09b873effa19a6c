from django.conf import settings


def site_address(origin: str) -> str:
    """For QR codes and links that leave the site: the one that is set, or else where the request came in."""
    return settings.SHAFTBOOK_BASE_URL or origin.rstrip("/")
