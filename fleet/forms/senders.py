from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.accounts.permissions import Actor
from fleet import queries
from fleet.models import Vehicle


class MatchForm(forms.Form):
    vehicle = forms.CharField(label=_("Fleet number"), max_length=50, required=False)
    is_ignored = forms.BooleanField(label=_("Ignore it: it is none of ours, or has no shaft"), required=False)

    def __init__(self, actor: Actor, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._actor = actor

    def clean_vehicle(self) -> Vehicle | None:
        number = self.cleaned_data["vehicle"]
        try:
            return queries.vehicle_by_number(self._actor, number) if number else None
        except ValidationError as error:
            raise ValidationError(error.messages) from error
