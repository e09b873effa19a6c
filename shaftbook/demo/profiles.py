"""What the vehicles of each duty class look like. The figures are plausible, not measured."""

from dataclasses import dataclass

from catalog.choices import DutyClass

DEPOTS = ("North Yard", "Harbour", "Quarry Road")


@dataclass(frozen=True)
class Profile:
    duty_class: DutyClass
    prefix: str
    share: int
    """Of a fleet of 60."""
    depots: tuple[str, ...]
    models: tuple[tuple[str, str, str], ...]
    """Make, model and layout."""
    km_per_day: tuple[int, int] | None
    hours_per_day: tuple[float, float] | None
    shafts: tuple[tuple[str, str], ...]
    """Product code and flange."""


_HEAVY = (("spicer-slip-2055", "xs-180"), ("spicer-slip-2060", "xs-180"), ("klein-052-620", "xs-180"))
_MEDIUM = (("spicer-slip-2035", "xs-150"), ("spicer-slip-2045", "xs-180"), ("klein-052-490", "din-150"))

PROFILES = (
    Profile(
        DutyClass.LONG_DISTANCE,
        prefix="T",
        share=15,
        depots=("North Yard", "Harbour"),
        models=(("Volvo", "FH 460", "4x2"), ("Scania", "R 450", "6x2"), ("DAF", "XF 480", "4x2")),
        km_per_day=(300, 440),
        hours_per_day=None,
        shafts=_HEAVY,
    ),
    Profile(
        DutyClass.MIXED,
        prefix="D",
        share=12,
        depots=DEPOTS,
        models=(("MAN", "TGM 18.290", "4x2"), ("Iveco", "Eurocargo", "4x2"), ("Renault", "D Wide", "6x2")),
        km_per_day=(90, 190),
        hours_per_day=None,
        shafts=_MEDIUM,
    ),
    Profile(
        DutyClass.COACH,
        prefix="C",
        share=6,
        depots=("North Yard",),
        models=(("Setra", "S 516 HD", "4x2"), ("Volvo", "9700", "6x2")),
        km_per_day=(230, 360),
        hours_per_day=None,
        shafts=_HEAVY,
    ),
    Profile(
        DutyClass.CITY_BUS,
        prefix="B",
        share=12,
        depots=("Harbour",),
        models=(("Mercedes-Benz", "Citaro", "4x2"), ("Solaris", "Urbino 12", "4x2")),
        km_per_day=(150, 250),
        hours_per_day=None,
        shafts=_MEDIUM,
    ),
    Profile(
        DutyClass.SITE,
        prefix="S",
        share=12,
        depots=("Quarry Road",),
        models=(("Mercedes-Benz", "Arocs 3243", "8x4"), ("MAN", "TGS 33.430", "6x4"), ("Tatra", "Phoenix", "6x6")),
        km_per_day=(40, 110),
        hours_per_day=(1.8, 3.6),
        shafts=_HEAVY,
    ),
    Profile(
        DutyClass.INDUSTRIAL,
        prefix="P",
        share=3,
        depots=("Quarry Road",),
        models=(("", "Crusher drive", ""), ("", "Dewatering pump", "")),
        km_per_day=None,
        hours_per_day=(6, 14),
        shafts=(("kempf-098", "din-180-m14"), ("kempf-100", ""), ("klein-052-490", "din-150")),
    ),
)


def profile_of(index: int) -> Profile:
    """The classes take turns, so that a small fleet has all of them too."""
    turns = [each for turn in range(60) for each in PROFILES if turn < each.share]
    return turns[index % len(turns)]
