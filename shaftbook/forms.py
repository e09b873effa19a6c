from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.choices import DutyClass
from core.importing import ImportOptions
from shaftbook.transfer import assignments

KINDS = [
    ("vehicles", _("Vehicles")),
    ("products", _("Your own products")),
    ("shafts", _("Shafts")),
    ("readings", _("Meter readings")),
    ("services", _("Services")),
]


class ImportForm(forms.Form):
    """Help texts name the command's flags, because an import's messages do."""

    kind = forms.ChoiceField(label=_("The file holds"), choices=KINDS)
    file = forms.FileField(label=_("File"), help_text=_("CSV, XLSX, XLS or ODS, with a header row."))
    duty_class = forms.ChoiceField(
        label=_("Duty class where a row has none"),
        choices=[("", "—"), *DutyClass.choices],
        required=False,
        help_text=_("Every new vehicle needs one (--set duty_class)."),
    )
    add_vehicles = forms.BooleanField(
        label=_("Add vehicles that are not known yet"), required=False, help_text="--add-vehicles"
    )
    skip_bad_rows = forms.BooleanField(
        label=_("Skip bad rows, and import the rest"), required=False, help_text="--skip-bad-rows"
    )
    unit = forms.ChoiceField(
        label=_("Distances without a unit are in"),
        choices=[("", "—"), ("km", _("Kilometres")), ("mi", _("Miles"))],
        required=False,
        help_text="--unit",
    )
    date_order = forms.ChoiceField(
        label=_("03/04/2025 is"),
        choices=[("", _("As the file shows")), ("dmy", _("3 April (dmy)")), ("mdy", _("4 March (mdy)"))],
        required=False,
        help_text="--date-order",
    )
    sheet = forms.CharField(label=_("Sheet of the workbook"), required=False, help_text="--sheet")
    mapping = forms.CharField(
        label=_("Columns that are not recognised"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("One to a line, like vehicle=Call sign (--map)."),
    )
    constants = forms.CharField(
        label=_("Values for rows that have none"),
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("One to a line, like depot=North (--set)."),
    )

    def options(self, *, dry_run: bool) -> ImportOptions:
        given: dict[str, Any] = self.cleaned_data
        duty_class = {"duty_class": given["duty_class"]} if given["duty_class"] else {}
        return ImportOptions(
            constants=duty_class | assignments(given["constants"].splitlines()),
            mapping=assignments(given["mapping"].splitlines()),
            dry_run=dry_run,
            **{name: given[name] for name in ("add_vehicles", "skip_bad_rows", "unit", "date_order", "sheet")},
        )
