"""The 24 rotations that keep the coordinate axes on the coordinate axes."""

from itertools import permutations, product

import numpy as np

from viewer.rotation.vectors import Array


def quarter_turns() -> Array:
    """All 24, as a stack of 3×3 matrices."""
    signed = np.array(
        [
            np.diag(signs)[list(order)]
            for order in permutations(range(3))
            for signs in product((1.0, -1.0), repeat=3)
        ]
    )
    proper: Array = signed[np.linalg.det(signed) > 0]
    return proper


def nearest_of(rotations: Array, matrix: Array) -> Array:
    """The one of a stack of 3×3 rotations that is the smallest turn away from `matrix`."""
    nearest: Array = rotations[np.einsum("nij,ij->n", rotations, matrix[:3, :3]).argmax()]
    return nearest
