"""Verifying stored drivelines again. Each must end in a result, or it would wait for ever and hold up the others."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db import Error as DatabaseError
from django.utils.translation import gettext as _

from sizing.verifying.facts import VerificationFacts, examine

logger = logging.getLogger(__name__)


def examine_again(found: VerificationFacts) -> VerificationFacts:
    """If the catalogue no longer allows it, the old findings stay and are at best incomplete."""
    try:
        with crash_as_refusal():
            return examine(found.data)
    except ValidationError as error:
        return found.in_doubt("verifiable", _("a driveline that can be verified (%s)") % " ".join(error.messages))


@contextmanager
def crash_as_refusal() -> Iterator[None]:
    """A fault of the database is left to the job, which is tried again."""
    try:
        yield
    except (ValidationError, DatabaseError):
        raise
    except Exception as error:
        logger.exception("A verification broke off")
        raise ValidationError(_("The calculation broke off. The server's log says why.")) from error
