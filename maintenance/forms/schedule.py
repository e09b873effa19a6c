from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass, ServiceKind
from catalog.rules.ranges import COST, Range
from catalog.services.products import INTERVAL_LIMITS
from core.distances import WholeDistanceField
from core.figures import FigureField, MoneyField, WholeNumberField, range_of
from core.forms import DateField, ReasonForm
from core.models import User
from core.permissions import Actor
from fleet.forms.fields import ScopedForm, depot_field, hours_field, km_field
from fleet.models import Shaft, Vehicle
from maintenance import explanations
from maintenance.models import DueState, Expense, Task
from maintenance.models.planning import DEFAULT_DAYS, MOST_DAYS


class TickList(forms.ModelMultipleChoiceField[Any]):
    widget = forms.CheckboxSelectMultiple


class DueTickList(TickList):
    def label_from_instance(self, obj: DueState) -> str:
        left = explanations.what_is_left(obj, obj.vehicle.today)
        return f"{obj.get_kind_display()}: {obj.installation.place}, {obj.shaft} ({left})"


class ChoosingForm(forms.Form):
    """A form whose one model field takes its `choices` from the view."""

    def __init__(self, choices: QuerySet[Any], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.queryset = choices


class PlanForm(ScopedForm, forms.Form):
    depot = depot_field(
        _("Depot"), empty_label=_("All depots"), widget=forms.Select({"aria-label": _("Depot to plan")})
    )
    days = WholeNumberField(Range(0, MOST_DAYS), label=_("Days ahead"), initial=DEFAULT_DAYS)


class OrderForm(forms.Form):
    planned_for = DateField(label=_("Planned for"))
    notes = forms.CharField(
        label=_("Notes for the workshop"), required=False, max_length=2000, widget=forms.Textarea({"rows": 3})
    )


class OrderEditForm(ChoosingForm, OrderForm):
    pinned = forms.BooleanField(
        label=_("Pinned"), required=False, help_text=_("Planning leaves a pinned order on its day. Moving one pins it.")
    )
    technician = forms.ModelChoiceField(
        User.objects.none(), label=_("Technician"), required=False, empty_label=_("Not assigned")
    )
    field_order = ["planned_for", "pinned", "technician"]


class ExpenseForm(forms.Form):
    description = forms.CharField(label=_("Work or part"), max_length=200)
    labour_hours = FigureField(range_of(Expense, "labour_hours", "h"), label=_("Labour (h)"), required=False)
    quantity = FigureField(range_of(Expense, "quantity"), label=_("Quantity"), required=False)
    cost = MoneyField(COST, label=_("Cost of the line"), required=False, max_digits=12, decimal_places=2)


class NewOrderForm(ChoosingForm, OrderForm):
    tasks = DueTickList(DueState.objects.none(), label=_("Tasks"))
    field_order = ["tasks"]


class CompletionForm(ChoosingForm):
    tasks = TickList(
        Task.objects.none(),
        label=_("Tasks that were done and passed"),
        help_text=_("Untick what was not done, or failed. It stays due."),
        required=False,
    )
    odometer_km = km_field()
    hours = hours_field()
    done_on = DateField(label=_("Done on"))
    done_by = forms.CharField(label=_("Done by"), max_length=150)
    findings = forms.CharField(label=_("Findings"), required=False, max_length=5000, widget=forms.Textarea({"rows": 3}))


class ShaftChoice(forms.ModelChoiceField[Shaft]):
    def label_from_instance(self, obj: Shaft) -> str:
        return f"{obj.installation.place}: {obj}" if obj.installation else str(obj)


class ShaftServiceForm(forms.Form):
    kind = forms.ChoiceField(label=_("Work done"), choices=ServiceKind.choices)
    date = DateField(label=_("Done on"))
    odometer_km = km_field(help_text=_("Without it, the value is estimated from the readings around that day."))
    hours = hours_field()
    notes = forms.CharField(label=_("Notes"), required=False, max_length=5000, widget=forms.Textarea({"rows": 2}))


class VehicleServiceForm(ChoosingForm, ShaftServiceForm):
    shaft = ShaftChoice(
        Shaft.objects.none(), label=_("On"), required=False, empty_label=_("All shafts fitted that day")
    )
    field_order = ["kind", "shaft"]


class ServiceCorrectionForm(ScopedForm, ShaftServiceForm, ReasonForm):
    vehicle = forms.ModelChoiceField(Vehicle.objects.none(), label=_("Vehicle"), required=False, empty_label=_("None"))
    shaft = ShaftChoice(
        Shaft.objects.none(), label=_("On"), required=False, empty_label=_("All shafts fitted that day")
    )
    reason = forms.CharField(label=_("Reason for the correction"), max_length=200)
    field_order = ["kind", "vehicle", "shaft", "date", "odometer_km", "hours", "notes", "reason"]

    def __init__(self, actor: Actor, shafts: QuerySet[Shaft], *args: Any, **kwargs: Any) -> None:
        super().__init__(actor, *args, **kwargs)
        if isinstance(field := self.fields["shaft"], ShaftChoice):
            field.queryset = shafts


class StartingPointForm(ChoosingForm, ReasonForm):
    kinds = forms.MultipleChoiceField(
        label=_("Clocks to start"),
        choices=ServiceKind.choices,
        widget=forms.CheckboxSelectMultiple,
    )
    date = DateField(label=_("Count from"))
    reason = forms.CharField(label=_("How this is known"), max_length=200)
    vehicles = TickList(Vehicle.objects.none(), label=_("Vehicles"))
    field_order = ["kinds", "date"]


class OverrideForm(ReasonForm):
    kind = forms.ChoiceField(label=_("Task"), choices=ServiceKind.choices)
    km = WholeDistanceField(INTERVAL_LIMITS["km"], label=_("Every … %(unit)s"), required=False)
    months = WholeNumberField(INTERVAL_LIMITS["months"], label=_("Every … months"), required=False)
    hours = WholeNumberField(INTERVAL_LIMITS["hours"], label=_("Every … hours"), required=False)
    field_order = ["kind", "km", "months", "hours"]


class ClassOverrideForm(OverrideForm):
    duty_class = forms.ChoiceField(label=_("Duty class"), choices=DutyClass.choices)
    field_order = ["duty_class", *OverrideForm.field_order]
