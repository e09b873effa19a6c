from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Endpoint, ModelSerializer, ReasonInput, no_content
from core.permissions import Permission
from fleet.api.fields import vehicle_field
from maintenance.filters.oversight import FormerRuleFilter
from maintenance.models.overrides import FormerRule
from maintenance.queries.intervals import former_rules
from maintenance.services.former_rules import correct_former_rule


class FormerRuleSerializer(ModelSerializer[FormerRule]):
    vehicle = vehicle_field(allow_null=True)
    former_class = serializers.CharField(allow_blank=True, help_text="A duty class. Empty for an override.")

    class Meta:
        model = FormerRule
        fields = [
            *("id", "until", "duty_class", "vehicle", "shaft"),
            *("former_class", "kind", "km", "months", "hours", "reason"),
        ]


class FormerRuleCorrectionInput(ReasonInput):
    until = serializers.DateField(required=False, allow_null=True, help_text="Without it, the rule never applied.")
    all_of_that_day = serializers.BooleanField(required=False, help_text="Every duty class changed on the same day.")


class FormerRules(Endpoint[FormerRule]):
    """What applied before the day `until`: a vehicle's `former_class`, or an override. With no limit there was none."""

    serializer_class = FormerRuleSerializer
    filterset_class = FormerRuleFilter
    writes = Permission.OVERRIDE_INTERVALS

    def visible(self) -> QuerySet[FormerRule]:
        return former_rules(self.user)

    @extend_schema(request=FormerRuleCorrectionInput, responses={204: None})
    @action(["post"], detail=True)
    def correct(self, request: Request, pk: str) -> Response:
        """Move the day on which it was replaced, or strike it out as entered wrongly."""
        correct_former_rule(self.user, self.get_object(), **self.given(FormerRuleCorrectionInput))
        return no_content()
