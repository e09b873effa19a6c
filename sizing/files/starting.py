"""Examples to type over, so that nobody starts from empty fields."""

from copy import deepcopy

from catalog import reference
from fleet.rules.layouts import positions_of
from sizing.engine.powertrain import LAYOUTS, POSITIONS
from sizing.files.reading import Data


def example_for(layout: str) -> Data:
    example, axles = reference.read("starting-driveline"), LAYOUTS[layout]
    front = 2 if axles.axles == 4 else 1
    powertrain = {"layout": layout, **example["powertrain"], **(example["transfer_box"] if axles.driven_front else {})}
    powertrain["front_axle_loads_kg"] = [example["axle_load_kg"]["front"]] * front
    powertrain["rear_axle_loads_kg"] = [example["axle_load_kg"]["rear"]] * (axles.axles - front)
    return {"powertrain": powertrain, "runs": [example_run(each) for each in POSITIONS if each in positions_of(layout)]}


def example_run(position: str) -> Data:
    return {"position": position, **deepcopy(reference.read("starting-driveline")["runs"][position])}


def is_example(data: Data) -> bool:
    """Whether the powertrain and every measurement are still those of an example."""
    example = example_for(data["powertrain"]["layout"])
    given = [run["states"] for run in data["runs"]]
    shown = [run["states"] for run in example["runs"]]
    return data["powertrain"] == example["powertrain"] and given == shown
