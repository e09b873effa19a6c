import pytest
from django.core.exceptions import ImproperlyConfigured

from shaftbook import environment


@pytest.mark.parametrize(
    ("url", "host", "is_secure"),
    [
        ("http://workshop-pc:8000", "workshop-pc", False),
        ("http://[fd00::5]:8000", "[fd00::5]", False),
        ("https://shaftbook.example.org", "shaftbook.example.org", True),
    ],
)
def test_the_address_decides_the_host_and_whether_tls_is_required(url, host, is_secure):
    found = environment.address_settings(url, ["spare"])
    assert (found["ALLOWED_HOSTS"][-2:], found["CSRF_TRUSTED_ORIGINS"]) == (["spare", host], [url])
    assert ("SECURE_PROXY_SSL_HEADER" in found, "SESSION_COOKIE_SECURE" in found) == (is_secure, is_secure)


@pytest.mark.parametrize("url", ["workshop-pc:8000", "ftp://workshop-pc", "https://", "https://example.org/shaftbook"])
def test_an_address_that_no_qr_code_could_lead_to_stops_the_start(url):
    with pytest.raises(ImproperlyConfigured, match="SHAFTBOOK_BASE_URL must be like"):
        environment.address_settings(url, [])


@pytest.mark.parametrize("text", ["0", "-5", "soon", "1.5", "86401"])
def test_so_does_a_time_that_is_none(monkeypatch, text):
    monkeypatch.setenv("SHAFTBOOK_BUSY_SECONDS", text)
    with pytest.raises(ImproperlyConfigured, match="whole number of seconds"):
        environment.seconds("SHAFTBOOK_BUSY_SECONDS", 30)


def test_so_does_an_unknown_log_level():
    assert (environment.log_level(""), environment.log_level("warning")) == ("INFO", "WARNING")
    with pytest.raises(ImproperlyConfigured, match="DEBUG, INFO"):
        environment.log_level("loud")
