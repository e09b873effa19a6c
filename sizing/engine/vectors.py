"""Three dimensions: x along the power flow, y to the left, z up. Plain tuples, as arrays this small are slower."""

import math

Vector = tuple[float, float, float]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def unit(a: Vector) -> Vector:
    return scaled(a, 1 / math.hypot(*a))


def direction(start: Vector, end: Vector) -> Vector:
    return unit((end[0] - start[0], end[1] - start[1], end[2] - start[2]))


def angle_between(a: Vector, b: Vector) -> float:
    """In degrees. Unlike the arc cosine, this keeps its precision near zero."""
    return math.degrees(math.atan2(math.hypot(*cross(a, b)), dot(a, b)))
