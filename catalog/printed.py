"""A built-in product as its maker's tables describe it: its own column, and those of its size in other tables."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from catalog import reference
from catalog.rules import designs
from catalog.rules.datasheets import Fitting, SplineProfile, Temperatures
from catalog.rules.figures import RANGES
from catalog.rules.tables import Correction, PrintedColumn, PrintedTable


class PrintedPart(NamedTuple):
    table: PrintedTable
    column: PrintedColumn

    @property
    def name(self) -> str:
        return self.table.name_of(self.column)

    @property
    def source(self) -> str:
        return self.table.source


@dataclass(frozen=True)
class PrintedEntry:
    table: PrintedTable
    column: PrintedColumn

    def parts(self, role: str) -> list[PrintedPart]:
        """The columns that fit this product, from its maker's tables with that `role`."""
        # A double joint has flanges of its own, and a sliding assembly its own bearing, which no other table lists.
        if role == "fitting" and self.table.design in designs.WITH_DOUBLE_JOINT:
            return []
        if role == "bearing" and self.table.design != designs.MIDSHIP:
            return []
        return [
            PrintedPart(table, each) for table in self._tables(role) for each in table.columns if each.fits(self.column)
        ]

    def borrowed(self) -> dict[str, tuple[float, str]]:
        """The figures that other tables give for this size, each with its source."""
        found = {
            name: (value, part.table.source)
            for part in self.parts("speeds")
            for name, value in part.column.values.items()
        }
        if standard := self.temperature_versions().get("standard"):
            found["min_temperature_c"] = standard.min_temperature_c, standard.source
            found["max_temperature_c"] = standard.max_temperature_c, standard.source
        if self.cross_toothed:
            joints = reference.tables()["klein-001"]
            found["flange_to_joint_mm"] = joints.column(self.column.size).values["joint_length_mm"] / 2, joints.source
        return {name: each for name, each in found.items() if name not in self.column.values}

    def figures(self) -> dict[str, Any]:
        known = {name: value for name, (value, _source) in self.borrowed().items()} | self.column.converted()
        return {name: known.get(name) for name in RANGES}

    @property
    def cross_toothed(self) -> bool:
        """True for Klein's shafts: their data sheets name no flange, but have the cross-toothed ones' lengths."""
        return self.table.maker == "klein" and self.table.design != designs.STEERING

    def corrections(self) -> tuple[Correction, ...]:
        borrowed = (each for part in self.parts("speeds") for each in part.column.corrections)
        return (*self.column.corrections, *borrowed)

    def fittings(self) -> tuple[Fitting, ...]:
        return tuple(
            Fitting(
                reference.flanges()[column.values["flange"]],
                column.values["flange_to_joint_mm"],
                column.values["max_angle_deg"],
                table.source,
                column.converted().get("friction_torque_nm"),
                column.corrections,
            )
            for table, column in self.parts("fitting")
        )

    def flange_codes(self) -> set[str]:
        columns = [self.column, *(part.column for part in self.parts("fitting"))]
        return {column.values["flange"] for column in columns if "flange" in column.values}

    def profile(self) -> SplineProfile | None:
        return spline_profiles().get(self.column.values.get("spline", ""))

    def temperature_versions(self) -> dict[str, Temperatures]:
        return {
            column.size: Temperatures(**column.values, source=table.source)
            for table in self._tables("temperatures")
            for column in table.columns
        }

    def _tables(self, role: str) -> list[PrintedTable]:
        return [each for each in reference.tables().values() if (each.maker, each.role) == (self.table.maker, role)]


@cache
def entries() -> dict[str, PrintedEntry]:
    """Every built-in product's entry, by product code."""
    tables = (table for table in reference.tables().values() if table.design is not None)
    return {table.code_of(column): PrintedEntry(table, column) for table in tables for column in table.columns}


@cache
def codes_with_flange(flange: str) -> frozenset[str]:
    return frozenset(code for code, entry in entries().items() if flange in entry.flange_codes())


def codes_bending_less(flange: str, angle_deg: float) -> set[str]:
    """The products that are made with this flange, but not for so large an angle."""
    codes = set()
    for code in codes_with_flange(flange):
        angles = [each.max_angle_deg for each in entries()[code].fittings() if each.flange.code == flange]
        if angles and max(angles) < angle_deg:
            codes.add(code)
    return codes


@cache
def spline_profiles() -> dict[str, SplineProfile]:
    return {
        column.size: SplineProfile(1000 * column.values["effective_diameter_m"], 1000 * column.values["overlap_m"])
        for column in reference.tables()["klein-splines"].columns
    }
