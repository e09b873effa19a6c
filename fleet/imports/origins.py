"""The columns by which an export keeps a feed's readings apart from those that people entered."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from core.validation import check_choice, refusal
from fleet.choices import FEED_SOURCES, NOT_ENTERED, ReadingSource
from fleet.models.readings import FEED_NAME_LENGTH
from fleet.rules.feeds import Origin


def origin_of(values: Mapping[str, Any]) -> Origin:
    if "reading_source" not in values:
        return Origin(ReadingSource.IMPORT)
    source, feed = values["reading_source"], values.get("feed_name", "")
    check_choice("reading_source", source, NOT_ENTERED)
    if len(feed) > FEED_NAME_LENGTH:
        raise refusal("feed_name", _("A feed's name has at most %(most)s characters."), most=FEED_NAME_LENGTH)
    return Origin(source, feed if source in FEED_SOURCES else "")
