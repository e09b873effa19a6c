"""A maker's printed table, as fixtures/catalogue/ holds it: a row for each figure and a column for each size."""

import re
from dataclasses import dataclass
from typing import Any

_NOT_THERE = "-"
# Tables keep the printed unit, so that they can be read against the page.
_CONVERSIONS = {
    "limit_torque_knm": ("limit_torque_nm", 1000),
    "friction_torque_knm": ("friction_torque_nm", 1000),
    "tube_mass_kg_per_100mm": ("tube_mass_kg_per_m", 10),
    "tube_inertia_kgm2_per_100mm": ("tube_inertia_kgm2_per_m", 10),
}


@dataclass(frozen=True)
class Correction:
    size: str
    figure: str
    printed: str
    reason: str
    doubtful: bool = False
    """The figure in the table may still be wrong."""
    flange: str = ""
    """Tells apart the columns of one size."""


@dataclass(frozen=True)
class PrintedColumn:
    size: str
    """Empty where the scan does not show which size the column belongs to."""
    values: dict[str, Any]
    """Only what is printed."""
    corrections: tuple[Correction, ...]

    @property
    def joint_size(self) -> str:
        """The size without the angle that tells its versions apart."""
        return self.size.partition("-")[0]

    def fits(self, other: "PrintedColumn") -> bool:
        sizes = self.values.get("fits", self.size).split()
        return other.size in sizes or other.joint_size in sizes

    def converted(self) -> dict[str, Any]:
        """The values in the units that are stored, with a tube's diameter and wall as two figures.

        >>> PrintedColumn("2055", {"limit_torque_knm": 25.0, "tube": "120x6"}, ()).converted()
        {'limit_torque_nm': 25000.0, 'tube_mm': 120.0, 'tube_wall_mm': 6.0}
        """
        values: dict[str, Any] = {}
        for name, value in self.values.items():
            if name in _CONVERSIONS:
                stored, factor = _CONVERSIONS[name]
                values[stored] = round(value * factor, 6)
            elif name in ("tube", "rear_tube"):
                values[f"{name}_mm"], values[f"{name}_wall_mm"] = map(float, value.split("x"))
            elif name == "spline":
                values |= {name: value, "spline_mm": float(value.partition("x")[0])}
            else:
                values[name] = value
        return values


@dataclass(frozen=True)
class PrintedTable:
    id: str
    maker: str
    title: str
    source: str
    figures: tuple[str, ...]
    columns: tuple[PrintedColumn, ...]
    design: str | None = None
    """Set where each column is a product; empty where its design is not known."""
    role: str = ""
    """What the columns are to a product of that maker and size: its `cross`, `fitting`, `speeds` and so on."""
    name: str = ""
    note: str = ""

    @classmethod
    def read(cls, maker: str, entry: dict[str, Any]) -> "PrintedTable":
        """Builds a table from its entry in a fixture. There, a row with a single value has it in every column."""
        about = dict(entry)
        rows = dict(about.pop("rows"))
        sizes = rows.pop("size")
        corrections = [Correction(**each) for each in about.pop("corrections", ())]
        full = [row if isinstance(row, list) else [row] * len(sizes) for row in rows.values()]
        columns = []
        for size, *cells in zip(sizes, *full, strict=True):
            values = {name: cell for name, cell in zip(rows, cells, strict=True) if cell != _NOT_THERE}
            own = (each for each in corrections if each.size == size and each.flange in ("", values.get("flange")))
            columns.append(PrintedColumn("" if size == _NOT_THERE else size, values, tuple(own)))
        return cls(maker=maker, figures=tuple(rows), columns=tuple(columns), **about)

    def column(self, size: str) -> PrintedColumn:
        return next(column for column in self.columns if column.size == size)

    def code_of(self, column: PrintedColumn) -> str:
        return f"{self.id}-{column.size.replace('.', '-')}"

    def name_of(self, column: PrintedColumn) -> str:
        return self.name.format(size=re.sub(r"-(\d+)$", r" (\1°)", column.size))
