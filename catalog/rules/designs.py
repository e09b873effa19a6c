"""How a product is built, and what follows from that."""

SLIDING = "sliding"
SHORT_COUPLED = "short-coupled"
FIXED = "fixed"
MIDSHIP = "midship"
MIDSHIP_SLIDING = "midship-sliding"
DOUBLE_JOINTED = "double-jointed"
HALF_DOUBLE_JOINTED = "half-double-jointed"
FLANGED_JOINT = "flanged-joint"
STEERING = "steering"
PRECISION = "precision"

WITH_DOUBLE_JOINT = (DOUBLE_JOINTED, HALF_DOUBLE_JOINTED)
WITH_SPLINE = (SLIDING, SHORT_COUPLED, MIDSHIP_SLIDING, *WITH_DOUBLE_JOINT)
WITH_CENTRE_BEARING = (MIDSHIP, MIDSHIP_SLIDING)
PROPELLER_SHAFTS = (*WITH_SPLINE, FIXED, MIDSHIP)
MAY_BE_A_SHAFT = ("", *PROPELLER_SHAFTS)  # With the products whose design is not known.
