"""Whether a shaft, its flange and its joints' bearings carry the torque."""

import math
from collections.abc import Iterator

from catalog.rules import designs
from catalog.rules.wording import Text
from catalog.rules.wording import later as _
from sizing.engine.duty import TORQUE_RESERVE, Torque
from sizing.engine.life import spectrum_life
from sizing.engine.pieces import Piece
from sizing.engine.results import OURS, Check, Figure, Verdict, at_least, at_most


def checks(piece: Piece) -> Iterator[Check]:
    rating = piece.figures.limit_torque_nm
    limit = None if rating is None else rating * math.cos(math.radians(piece.angle.value))
    yield _torque(piece, "torque", limit, "limit_torque_nm", "Klein 8.2, 8.3")
    if piece.shaft.design in designs.WITH_DOUBLE_JOINT:
        source = piece.shaft.source_of("torque_at_angle_nm")
        yield _torque(piece, "double_joint_torque", piece.shaft.torque_at_angle_nm, "torque_at_angle_nm", source)
    if piece.shaft.flange_is_unlisted:
        missing = ("a flange that the maker lists, or flange_to_joint_mm from the maker's drawing",)
        yield Check("flange", piece.number, None, None, "", Verdict.UNKNOWN, piece.shaft.sheet.source, None, missing)
    if not piece.shaft.is_cross_toothed:
        yield _flange_friction(piece)
    if piece.run.required_life_h is not None:
        life, needed = joint_life(piece), piece.run.required_life_h
        verdict = at_least(life.value, needed)
        yield Check(
            "joint_life", piece.number, life.value, needed, "h", verdict, life.source, None, life.missing, at_least=True
        )


def joint_life(piece: Piece) -> Figure:
    rating, spectrum, shock = piece.figures.joint_rating_nm, piece.run.load_spectrum, piece.duty.shock_factor
    missing = piece.shaft.lacks("joint_rating_nm")
    if not spectrum:
        missing += ("load_spectrum",)
    hours = spectrum_life(rating, spectrum, piece.angle.value, shock) if rating and spectrum and shock else None
    return Figure("joint_life", piece.number, hours, "h", "Klein 8.1, Elbe 6.3", missing + piece.duty.lacks_for_shock)


def _torque(piece: Piece, check_id: str, limit: float | None, figure: str, source: str) -> Check:
    torque = piece.duty.torque
    value = TORQUE_RESERVE * torque.design_nm if torque else None
    verdict = at_most(value, limit)
    note = _sides(torque) if torque else None
    # Klein's rule is for choosing a new shaft. The tyres of many a factory-fitted one slip long before it is reached.
    if verdict is Verdict.FAIL and torque and torque.wheel_side_nm is not None:
        enough = TORQUE_RESERVE * torque.smaller_side_nm
        if at_most(enough, limit) is Verdict.PASS:
            verdict = Verdict.WARN
            note = _(
                "%(sides)s It misses Klein's rule, but carries 1.5 times the smaller side, %(enough)s Nm "
                "(Shaftbook's own band).",
                sides=note,
                enough=enough,
            )
    missing = piece.duty.lacks_for_torque + ((figure,) if limit is None else ())
    return Check(check_id, piece.number, value, limit, "Nm", verdict, source, piece.angle.state, missing, note=note)


def _sides(torque: Torque) -> Text:
    if torque.of_take_off:
        return _(
            "The take-off's torque times the shock factor is %(torque)s Nm (Shaftbook's own).", torque=torque.design_nm
        )
    if torque.wheel_side_nm is None:
        return _(
            "Engine side %(engine)s Nm; ahead of a converter there is no wheel side.", engine=torque.engine_side_nm
        )
    sides = _(
        "Engine side %(engine)s Nm, wheel side %(wheel)s Nm.", engine=torque.engine_side_nm, wheel=torque.wheel_side_nm
    )
    if torque.retarder_nm:
        return _(
            "%(sides)s The retarder's %(least)s Nm is the least (Shaftbook's own).",
            sides=sides,
            least=torque.retarder_nm,
        )
    return sides


def _flange_friction(piece: Piece) -> Check:
    torque, limit, flange = piece.duty.torque, piece.figures.friction_torque_nm, piece.shaft.flange
    value = TORQUE_RESERVE * torque.design_nm if torque else None
    verdict, note = at_most(value, limit, beyond=Verdict.WARN), None
    if verdict is Verdict.WARN and torque:
        if at_most(torque.smaller_side_nm, limit) is Verdict.FAIL:
            verdict = Verdict.FAIL
        note = _("The flange must hold at least the smaller side, %(least)s Nm.", least=torque.smaller_side_nm)
    missing = piece.duty.lacks_for_torque
    if limit is None:
        missing += ("friction_torque_nm",) if flange else ("flange",)
    source = f"{piece.shaft.source_of('friction_torque_nm')}; the bands are {OURS}"
    return Check("flange_friction", piece.number, value, limit, "Nm", verdict, source, None, missing, note=note)
