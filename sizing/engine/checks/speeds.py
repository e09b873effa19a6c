"""Whether a shaft may turn as fast as it will."""

from collections.abc import Iterator

from catalog.rules import designs
from catalog.rules.wording import later as _
from sizing.engine import tubes
from sizing.engine.kinematics import peak_acceleration
from sizing.engine.pieces import Piece
from sizing.engine.results import Check, Verdict, at_most

SPEED_ANGLE_BAND = 1.5
MASS_ACCELERATION_LIMIT = 0.06


def checks(piece: Piece) -> Iterator[Check]:
    rpm = piece.duty.rpm
    yield _against(piece, "speed", rpm, "rpm", "max_rpm")
    product = None if rpm is None else rpm * piece.angle.value
    yield _against(piece, "speed_angle", product, "rpm·°", "speed_angle_limit", piece.angle.state, SPEED_ANGLE_BAND)
    yield _critical_speed(piece)
    if not piece.is_rear_half:
        yield _mass_acceleration(piece)


def _against(
    piece: Piece, check_id: str, value: float | None, unit: str, figure: str, state: str | None = None, band: float = 1
) -> Check:
    limit, missing = getattr(piece.figures, figure), piece.duty.lacks_for_speed + piece.shaft.lacks(figure)
    verdict = at_most(value, limit, band=band)
    note = None
    if verdict is Verdict.WARN:
        note = _("The makers allow up to half as much again in a favourable installation.")
    return Check(
        check_id, piece.number, value, limit, unit, verdict, piece.shaft.source_of(figure), state, missing, note=note
    )


def _critical_speed(piece: Piece) -> Check:
    length, state = piece.longest
    rpm, missing = piece.duty.rpm, piece.duty.lacks_for_speed
    section, what, limit, note = piece.tube, None, None, None
    rod_mm = piece.figures.spline_mm
    if section:
        what = _("A tube of %(diameter)s × %(wall)s mm", diameter=section[0], wall=section[1])
    elif piece.shaft.design == designs.SHORT_COUPLED and rod_mm:
        section = rod_mm, rod_mm / 2
        what = _(
            "Having no tube, it is taken as a rod of its spline's %(diameter)s mm (Shaftbook's own). That",
            diameter=rod_mm,
        )
    if section:
        critical = tubes.critical_speed(*section, length)
        limit = tubes.KLEIN.share * critical
        note = _(
            "%(what)s, %(length)s mm between its joints, whirls at %(critical)s rpm. "
            "Elbe would allow %(elbe)s rpm and Kempf %(kempf)s.",
            what=what,
            length=length,
            critical=critical,
            elbe=tubes.permitted_speed(*section, length, tubes.ELBE),
            kempf=tubes.permitted_speed(*section, length, tubes.KEMPF),
        )
    else:
        missing += piece.shaft.lacks(*piece.tube_figures)
    verdict = at_most(rpm, limit, band=tubes.WARNING_BAND)
    return Check(
        "critical_speed", piece.number, rpm, limit, "rpm", verdict, tubes.KLEIN.source, state, missing, note=note
    )


def _mass_acceleration(piece: Piece) -> Check:
    """ε · J / T. J is the whole shaft's, flanges and all, which is on the safe side."""
    rpm, rating, length = piece.duty.rpm, piece.figures.joint_rating_nm, piece.length_mm
    if piece.shaft.design == designs.SHORT_COUPLED:
        inertia = piece.figures.inertia_kgm2  # That of the longest.
    else:
        inertia = piece.figures.inertia_at(length) if length else None
    value = peak_acceleration(rpm, piece.angle.value) * inertia / rating if rpm and inertia and rating else None
    missing = piece.duty.lacks_for_speed + piece.shaft.lacks("joint_rating_nm")
    if inertia is None:
        lacking = piece.shaft.lacks("inertia_kgm2", "tube_inertia_kgm2_per_m", "mass_length_mm")
        missing += lacking or ("compressed_length_mm",)
    verdict = at_most(value, MASS_ACCELERATION_LIMIT, beyond=Verdict.WARN)
    note = _("Klein gives 0.04 to 0.06 for goods vehicles, and less for buses.") if value and value > 0.04 else None
    return Check(
        "mass_acceleration",
        piece.number,
        value,
        MASS_ACCELERATION_LIMIT,
        "Nm/Nm",
        verdict,
        "Klein 8.6",
        piece.angle.state,
        missing,
        note=note,
    )
