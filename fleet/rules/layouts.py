from fleet.choices import Layout, Position

_TWO_DRIVEN_REAR_AXLES = {Layout.L6X4, Layout.L6X6, Layout.L8X4, Layout.L8X6, Layout.L8X8}
_DRIVEN_FRONT_AXLE = {Layout.L4X4, Layout.L6X6, Layout.L8X6, Layout.L8X8}


def positions_of(layout: str) -> list[Position]:
    """Where a vehicle of this layout must have a shaft.

    >>> [position.value for position in positions_of("6x4")]
    ['rear', 'inter-axle']
    """
    positions = [Position.REAR]
    if layout in _TWO_DRIVEN_REAR_AXLES:
        positions.append(Position.INTER_AXLE)
    if layout in _DRIVEN_FRONT_AXLE:
        positions += [Position.TRANSFER, Position.FRONT]
    return positions


def is_required(layout: str, position: str, piece: int) -> bool:
    """Whether the layout itself calls for a shaft at this place."""
    return piece == 1 and position in positions_of(layout)


def needs_a_shaft(layout: str, position: str, piece: int, given_up: bool) -> bool:
    """Whether a place that has had a shaft needs one again. One that the layout calls for cannot be given up."""
    return is_required(layout, position, piece) or (is_driven(layout, position) and not given_up)


def is_driven(layout: str, position: str) -> bool:
    """Whether a shaft at this position moves the vehicle. With no layout given, any but a power take-off's may.

    >>> [is_driven(layout, "front") for layout in ("4x4", "4x2", "")]
    [True, False, True]
    """
    if not layout:
        return position != Position.PTO
    return position == Position.ENGINE or position in positions_of(layout)
