"""Which checks a visit calls for on one shaft."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from catalog.choices import Design, ServiceKind


@dataclass(frozen=True)
class Features:
    """What a shaft has. None is not known, which keeps an item on the list, marked "if fitted"."""

    nipples: bool | None
    spline: bool | None
    spline_nipple: bool | None
    centre_bearing: bool | None

    @classmethod
    def of(cls, *, design: str, greasable: bool | None, may_have_spline_nipple: bool) -> "Features":
        spline = design in (Design.SLIDING, Design.SHORT_COUPLED) if design else None
        return cls(
            nipples=greasable,
            spline=spline,
            spline_nipple=None if may_have_spline_nipple and False not in (greasable, spline) else False,
            centre_bearing=design == Design.MIDSHIP if design else None,
        )


@dataclass(frozen=True)
class Item:
    id: str
    kind: str
    text: str
    limit: str
    source: str
    needs: str = ""
    """The name of a feature."""
    unit: str = ""
    """Set where a measurement is written down."""
    may_not_apply: bool = False
    """For a reason that only the technician can see."""
    if_fitted: bool = False

    @property
    def wording(self) -> str:
        return _("%s (if fitted)") % self.text if self.if_fitted else self.text


def checklist(items: Iterable[Item], kinds: Collection[str], features: Features) -> list[Item]:
    """A major inspection takes in the minor one and the regreasing, as it restarts their clocks."""
    wanted = ServiceKind.values if ServiceKind.MAJOR in kinds else kinds
    found = ((item, getattr(features, item.needs) if item.needs else True) for item in items if item.kind in wanted)
    return [replace(item, if_fitted=fitted is None) for item, fitted in found if fitted is not False]
