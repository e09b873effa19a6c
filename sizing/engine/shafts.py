"""One shaft of a driveline."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog.rules import designs
from catalog.rules.bolts import Flange
from catalog.rules.datasheets import DataSheet
from catalog.rules.figures import Figures
from catalog.rules.wording import Text
from sizing.engine.ranges import require_fields

ENDS = ("start", "end")


@dataclass(frozen=True)
class ShaftSpec:
    """A product with its flange, length and phase. `specification.specify` makes one."""

    sheet: DataSheet
    design: str
    figures: Figures
    flange: Flange | None
    flange_is_named: bool
    flange_is_unlisted: bool = False
    sources: Mapping[str, str] = field(default_factory=dict)
    assumptions: tuple[Text, ...] = ()
    compressed_length_mm: float | None = None
    phase_deg: float = 0
    double_joint_at: str = "start"
    torque_at_angle_nm: float | None = None
    """What a centred double joint carries at its running angle, from the maker's diagram."""

    def __post_init__(self) -> None:
        require_fields(self)

    @property
    def is_cross_toothed(self) -> bool:
        return self.flange.is_cross_toothed if self.flange else self.sheet.cross_toothed

    @property
    def flange_extra_mm(self) -> float:
        """How much longer its two flanges make it than the data sheet's own do."""
        own, printed = self.figures.flange_to_joint_mm, self.sheet.figures.flange_to_joint_mm
        return 0 if own is None or printed is None else 2 * (own - printed)

    def source_of(self, figure: str) -> str:
        return self.sources.get(figure, self.sheet.source)

    def lacks(self, *figures: str) -> tuple[str, ...]:
        return tuple(name for name in figures if getattr(self.figures, name) is None)

    def has_double_joint(self, end: str) -> bool:
        if self.design == designs.HALF_DOUBLE_JOINTED:
            return end == self.double_joint_at
        return self.design == designs.DOUBLE_JOINTED
