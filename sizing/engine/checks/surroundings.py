"""Whether a shaft has room to swing, and stands the heat and the cold."""

from collections.abc import Iterator

from sizing.engine.pieces import Piece
from sizing.engine.results import Check, at_least, at_most


def checks(piece: Piece) -> Iterator[Check]:
    if piece.is_rear_half:
        return
    swing, clearance = piece.figures.swing_mm, piece.run.clearance_mm
    source, missing = piece.shaft.source_of("swing_mm"), piece.shaft.lacks("swing_mm")
    missing += ("clearance_mm",) if clearance is None else ()
    yield Check("swing", piece.number, swing, clearance, "mm", at_most(swing, clearance), source, None, missing)
    yield _temperature(piece, "min_temperature", from_below=True)
    yield _temperature(piece, "max_temperature", from_below=False)


def _temperature(piece: Piece, check_id: str, *, from_below: bool) -> Check:
    name = f"{check_id}_c"  # The run's figure and the product's have the same name.
    value, limit = getattr(piece.run, name), getattr(piece.figures, name)
    verdict = at_least(value, limit) if from_below else at_most(value, limit)
    missing = tuple(field for field, given in ((name, value), (f"figures.{name}", limit)) if given is None)
    return Check(
        check_id, piece.number, value, limit, "°C", verdict, piece.shaft.source_of(name), None, missing, from_below
    )
