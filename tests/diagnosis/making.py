"""Slips made with SciPy, as people make them."""

import numpy as np
from scipy.spatial.transform import Rotation

THREE_AXES = ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"]
SEQUENCES = [*THREE_AXES, *map(str.upper, THREE_AXES), "zxz", "ZYZ"]
QUARTERS = [turn for turn in Rotation.create_group("O") if turn.magnitude() > 0.1]


def _pick(random, choices):
    return choices[random.integers(len(choices))]


def _quaternion_order(r, random):
    first = random.random() < 0.5
    return Rotation.from_quat(r.as_quat(scalar_first=first), scalar_first=not first)


def _degrees_radians(r, random):
    degrees, sequence = random.random() < 0.5, _pick(random, [None, None, None, *SEQUENCES])
    if sequence is None:
        return Rotation.from_rotvec(r.as_rotvec(degrees=degrees), degrees=not degrees)
    return Rotation.from_euler(sequence, r.as_euler(sequence, degrees=degrees), degrees=not degrees)


def _euler_order(r, random):
    first, second = random.choice(SEQUENCES, 2, replace=False)
    if random.random() < 0.3:
        order = _pick(random, [[2, 1, 0], [1, 0, 2], [1, 2, 0]])
        return Rotation.from_euler(first, r.as_euler(first)[..., order])
    return Rotation.from_euler(second, r.as_euler(first))


def _notation(r, random):
    sequence, angle = _pick(random, SEQUENCES), np.asarray(r.magnitude())[..., None]
    return _pick(
        random,
        [
            Rotation.from_euler(sequence, r.as_rotvec()),
            Rotation.from_rotvec(r.as_euler(sequence)),
            Rotation.from_quat(np.concatenate([r.as_rotvec() / angle, angle], -1)),
        ],
    )


def _axes(r, random):
    turn, other = _pick(random, QUARTERS), _pick(random, QUARTERS)
    mirror = np.diag([1, 1, -1]) @ turn.as_matrix()
    mirrored = Rotation.from_matrix(mirror @ r.as_matrix() @ mirror.T)
    choices = [turn * r, r * turn, turn * r * turn.inv(), turn * r * other, mirrored]
    return _pick(random, [c for c in choices if np.max((c * r.inv()).magnitude()) > 1e-9])


SLIPS = {
    "inverse": lambda r, _: r.inv(),
    "quaternion-order": _quaternion_order,
    "degrees-radians": _degrees_radians,
    "half-angle": lambda r, random: Rotation.from_rotvec(r.as_rotvec() * _pick(random, [2, 0.5])),
    "euler-order": _euler_order,
    "notation": _notation,
    "axes": _axes,
}
