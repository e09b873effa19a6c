"""Each calculator is declared once, and gets its page and its endpoint from that."""

from sizing.calculators import balance, drives, forces, joints, steering

CALCULATORS = {
    each.slug: each
    for each in (
        balance.BALANCE,
        joints.TUBE,
        joints.PHASE,
        joints.JOINT,
        drives.STATIONARY,
        drives.POWER_TAKE_OFF,
        drives.LIFE,
        forces.BEARINGS,
        forces.SLIDING,
        steering.MOVEMENT,
        steering.AXLE,
        drives.PRECISION,
    )
}
