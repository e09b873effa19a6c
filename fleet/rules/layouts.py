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
