"""Which checks a visit calls for on one shaft."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from catalog.choices import included_in


@dataclass(frozen=True)
class Features:
    """What a shaft has. None means not known, which keeps an item on the list, marked "if fitted"."""

    maker: str | None
    nipples: bool | None
    spline: bool | None
    spline_nipple: bool | None
    centre_bearing: bool | None
    vehicle: bool = True


@dataclass(frozen=True)
class Bounds:
    """A value passes from `least` to `most`, both included."""

    most: float
    least: float = 0
    warn_from: float | None = None
    by_speed: Sequence[tuple[float, float]] = ()
    """Speeds in rising order, each with what replaces `most` up to it."""

    def at(self, rpm: float | None) -> "Bounds":
        """The bounds at that speed, or the strictest if it is not known.

        >>> run_out = Bounds(0.03, by_speed=[(500, 0.1), (1500, 0.07)])
        >>> run_out.at(1500).most, run_out.at(1501).most, run_out.at(None).most
        (0.07, 0.03, 0.03)
        """
        most = next((most for up_to, most in self.by_speed if rpm and rpm <= up_to), self.most)
        return replace(self, most=most, by_speed=())


@dataclass(frozen=True)
class ChecklistItem:
    """A row of fixtures/checklists.toml, which explains the fields. The last two are set for each shaft."""

    id: str
    kind: str
    text: str
    limit: str
    source: str
    severity: str
    how: str = ""
    needs: str = ""
    makers: Sequence[str] = ()
    may_not_apply: bool = False
    measures: str = ""
    nominal: float = 0
    unit: str = ""
    plausible: Sequence[float] = ()
    if_fitted: bool = False
    bounds: Bounds | None = None

    @property
    def wording(self) -> str:
        return _("%s (if fitted)") % self.text if self.if_fitted else self.text

    @property
    def is_optional(self) -> bool:
        return self.if_fitted or self.may_not_apply


def scope_of(kinds: Collection[str]) -> set[str]:
    """These kinds of checklist, and all that they include."""
    return set(kinds).union(*map(included_in, kinds))


def checklist(items: Iterable[ChecklistItem], kinds: Collection[str], features: Features) -> list[ChecklistItem]:
    """The items of these kinds of checklist that apply, or may apply, to a shaft with these features."""
    wanted, found = scope_of(kinds), []
    for item in items:
        applies = _applies(item, features)
        if item.kind in wanted and applies is not False:
            found.append(replace(item, if_fitted=applies is None))
    return found


def _applies(item: ChecklistItem, features: Features) -> bool | None:
    if item.makers and features.maker and features.maker not in item.makers:
        return False
    applies: bool | None = getattr(features, item.needs) if item.needs else True
    return applies
