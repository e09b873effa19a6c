"""A whole driveline as a form."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.choices import Layout, Position
from sizing.display.labels import FIELDS, HINTS
from sizing.engine.powertrain import CONVERTER_PLACES, DEFAULTS, ENGINES, POSITIONS
from sizing.engine.ranges import RANGES
from sizing.files.reading import Data
from sizing.files.schema import DrivelineInput
from sizing.forms.fields import LoadsField
from sizing.forms.nested import FieldGroup, NestedForm

_MAIN = (
    *("layout", "engine_torque_nm", "engine_max_rpm", "first_gear_ratio", "top_gear_ratio", "axle_ratio"),
    *("tyre_radius_m", "front_axle_loads_kg", "rear_axle_loads_kg", "max_speed_kmh"),
)
_FURTHER = {
    gettext_lazy("Engine and converter"): (
        "engine",
        "cylinders",
        "flexible_coupling",
        "converter_stall_ratio",
        "converter_at",
    ),
    gettext_lazy("Transfer box"): ("transfer_low_ratio", "transfer_high_ratio", "front_torque_share"),
    gettext_lazy("Retarder and power take-off"): ("retarder_torque_nm", "pto_torque_nm", "pto_rpm"),
    gettext_lazy("Efficiencies and factors"): tuple(DEFAULTS),
}


def add_powertrain_field(sheet: NestedForm, group: FieldGroup, path: str, empty: str) -> None:
    """`empty` is shown while nothing is given."""
    name = path.rpartition(".")[2]
    label, hint = FIELDS[name], HINTS.get(name, "")
    if name in ("engine", "converter_at"):
        known = ENGINES if name == "engine" else CONVERTER_PLACES
        sheet.add_choice(group, path, label, [("", empty), *((each, _(each)) for each in known)])
    elif name == "layout":
        sheet.add_choice(group, path, label, Layout.choices)
    elif name == "flexible_coupling":
        sheet.add(group, path, forms.NullBooleanField(label=label, required=False))
    elif name.endswith("_loads_kg"):
        sheet.add(group, path, LoadsField(RANGES[name], label, placeholder=empty, help_text=hint))
    else:
        sheet.add_figure(group, path, label, placeholder=empty, help_text=hint)


class BaseEditorForm(NestedForm):
    shape = DrivelineInput

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        runs = self.base_data["runs"]
        absent = [each for each in POSITIONS if each not in {run["position"] for run in runs}]
        more = self.group(_("Add a run"), actions=[(f"add-run {each}", Position(each).label) for each in absent])
        self.groups = [self._powertrain(), *(self._run(index, run) for index, run in enumerate(runs)), more]

    def _powertrain(self) -> FieldGroup:
        group = self.group(
            _("Powertrain"), hint=_("What is left empty is unknown, and so are the checks that need it.")
        )
        for name in _MAIN:
            add_powertrain_field(self, group, f"powertrain.{name}", "")
        for title, names in _FURTHER.items():
            group.groups.append(further := self.group(title, foldable=True))
            for name in names:
                add_powertrain_field(self, further, f"powertrain.{name}", str(DEFAULTS.get(name, "")))
        return group

    def _run(self, index: int, run: Data) -> FieldGroup:
        path, is_measured = f"runs[{index}]", all("measured" in state for state in run["states"])
        group = self.group(_("%s run") % Position(run["position"]).label, path)
        for number in range(len(run["shafts"])):
            group.groups.append(shaft := self.shaft_group(f"{path}.shafts[{number}]", number + 1))
            if len(run["shafts"]) > 1:
                shaft.actions.append((f"remove-shaft {index} {number}", _("Remove this shaft")))
        if is_measured:
            how = _("A slope is positive where it falls away from the engine. A length is between joint centres.")
        else:
            how = _("Joint centres: x along the power flow, y to the left, z up. A slope is positive where it falls.")
        group.groups.append(self.group(_("Load states"), hint=how))
        for number, state in enumerate(run["states"]):
            group.groups.append(pose := self._state(f"{path}.states[{number}]", state))
            if len(run["states"]) > 1:
                pose.actions.append((f"remove-state {index} {number}", _("Remove this state")))
        group.groups.append(around := self.group(_("Clearance and temperature"), foldable=True))
        self.add_figure(around, f"{path}.clearance_mm", _("Free diameter"))
        self.add_figure(around, f"{path}.min_temperature_c", _("Coldest"))
        self.add_figure(around, f"{path}.max_temperature_c", _("Hottest"))
        group.actions = [
            (f"add-shaft {index}", _("Add a centre bearing")),
            (f"add-state {index}", _("Add a state")),
            (f"coordinates {index}", _("Enter as coordinates"))
            if is_measured
            else (f"measured {index}", _("Enter as slopes and lengths")),
            *([(f"remove-run {index}", _("Remove this run"))] if len(self.base_data["runs"]) > 1 else []),
        ]
        return group

    def _state(self, path: str, state: Data) -> FieldGroup:
        group = self.group(state["name"], path)
        self.add(group, f"{path}.name", forms.CharField(label=_("Name"), max_length=50))
        self.add_choice(group, f"{path}.kind", _("Kind"), [("running", _("running")), ("extreme", _("extreme"))])
        self.add_figure(group, f"{path}.input_slope_deg", _("Driving end's slope"))
        self.add_figure(group, f"{path}.output_slope_deg", _("Driven end's slope"))
        for index in range(len(state.get("measured", ()))):
            of, words = f"{path}.measured[{index}]", {"number": index + 1}
            group.groups.append(row := self.group())
            self.add_figure(row, f"{of}.slope_deg", _("Shaft %(number)s slope") % words)
            self.add_figure(row, f"{of}.length_mm", _("Shaft %(number)s length") % words)
            self.add_figure(row, f"{of}.side_offset_mm", _("Shaft %(number)s to the left") % words, placeholder="0")
        for index in range(len(state.get("joints_mm", ()))):
            group.groups.append(row := self.group())
            for way, letter in enumerate("xyz"):
                self.add_figure(row, f"{path}.joints_mm[{index}][{way}]", f"{_('Joint')} {index + 1} {letter}")
        group.groups.append(yaw := self.group(_("If an end points sideways"), foldable=True))
        self.add_figure(yaw, f"{path}.input_yaw_deg", _("Driving end's yaw"), placeholder="0")
        self.add_figure(yaw, f"{path}.output_yaw_deg", _("Driven end's yaw"), placeholder="0")
        return group


class EditorForm(BaseEditorForm):
    """With what saving needs. `is_borrowed` marks figures that came from an example, and must not pass as measured."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    is_borrowed = forms.BooleanField(widget=forms.HiddenInput, required=False)
    confirmed = forms.BooleanField(
        label=gettext_lazy("These figures are this vehicle's own, not just those that it started from"), required=False
    )
    reason = forms.CharField(label=gettext_lazy("Reason for this revision"), max_length=200, required=False)
