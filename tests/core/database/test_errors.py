"""What a user is told when the database itself refuses a row."""

import pytest
from django.core.exceptions import ValidationError

from core import audit
from core.models import ApiToken
from core.validation import messages_by_field
from fleet.models import Depot
from maintenance.models.planning import CalendarFeed
from tests.factories import SYSTEM


def refusal_of(instance, **values):
    with pytest.raises(ValidationError) as refused:
        audit.save(SYSTEM, "added", instance, values)
    return messages_by_field(refused.value)


def test_only_a_duplicate_is_put_down_to_a_race(north):
    assert refusal_of(Depot(time_zone="UTC"), name="North") == {
        "": ["This depot is on record already. Someone may have saved it a moment ago."]
    }


def test_a_broken_rule_is_named(north, technician):
    said = refusal_of(CalendarFeed(digest="d"), owner=technician, technician=technician, depot=north)
    assert said == {
        "": [
            "These values cannot stand together in one calendar feed. Nothing was saved. "
            "They break the rule “feed has one subject”."
        ]
    }


def test_a_missing_value_is_asked_for(db):
    assert refusal_of(ApiToken(prefix="p", digest="d"), name="Script") == {"user": ["This is required."]}
