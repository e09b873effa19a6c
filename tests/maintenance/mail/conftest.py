import pytest

from maintenance.mail.tasks import post_mail


@pytest.fixture
def mail_server(settings):
    """Django's locmem backend, which pytest-django puts in place, counts as one."""
    settings.SHAFTBOOK_SENDS_MAIL = True
    settings.DEFAULT_FROM_EMAIL = "Shaftbook <shaftbook@example.org>"
    settings.SHAFTBOOK_BASE_URL = "https://book.example.org"


@pytest.fixture
def committing(db, django_capture_on_commit_callbacks):
    """`with committing():` runs the jobs that the block queues."""
    return lambda: django_capture_on_commit_callbacks(execute=True)


@pytest.fixture
def beat(committing):
    def tick():
        with committing():
            post_mail()

    return tick
