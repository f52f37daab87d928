import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from tests.rotation.cases import angles, axes, exact_matrix, gap
from viewer import rotation as r
from viewer.rotation.euler import SEQUENCES


@given(axes, angles)
def test_axis_and_angle_make_a_round_trip(axis, angle):
    matrix = r.axis_angle_matrix(axis, angle)
    found_axis, found_angle = r.to_axis_angle(matrix)
    assert 0 <= found_angle <= math.pi
    assert np.linalg.norm(found_axis) == pytest.approx(1, abs=1e-15)
    assert gap(r.axis_angle_matrix(found_axis, found_angle), matrix) < 1e-14


@pytest.mark.parametrize("small", [1e-16, 1e-12, 1e-8, 1e-4])
def test_angles_near_zero_and_pi_keep_their_digits(small):
    axis, angle = r.to_axis_angle(exact_matrix((2, 3, 6), small))
    assert angle == pytest.approx(small, rel=1e-14, abs=0)
    assert axis == pytest.approx(np.divide((2, 3, 6), 7), abs=1e-14)
    _, angle = r.to_axis_angle(exact_matrix((2, 3, 6), math.pi - small))
    assert angle == pytest.approx(math.pi - small, abs=1e-15)


@pytest.mark.parametrize("decimals", [2, 3, 6])
def test_a_rounded_matrix_snaps_to_the_nearest_rotation(decimals):
    for rounded in Rotation.random(100, rng=3).as_matrix().round(decimals):
        assert gap(r.nearest_rotation(rounded), Rotation.from_matrix(rounded).as_matrix()) < 1e-12


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.diag([1, 1, -1]), "reflection"),
        (-np.eye(3), "reflection"),
        (2 * np.eye(3), "scale"),
        (0.99 * np.eye(3), "scale"),
        (1e300 * np.eye(3), "scale"),
        ([[1, 0.3, 0], [0, 1, 0], [0, 0, 1]], "shear"),
        (np.zeros((3, 3)), "singular"),
        (np.full((3, 3), math.nan), "NaN"),
        (np.eye(2), "3×3"),
        (np.eye(4) + np.eye(4, k=-3), "row vectors"),
    ],
)
def test_what_is_no_rotation_is_refused_by_name(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        r.to_axis_angle(matrix)


def test_there_are_24_euler_sequences():
    assert len(set(SEQUENCES)) == 24


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_euler_angles_are_scipys(sequence):
    for rotation in Rotation.random(20, rng=5):
        expected = rotation.as_euler(sequence)
        assert gap(r.euler_matrix(sequence, expected), rotation.as_matrix()) < 1e-14
        found, locked = r.to_euler(sequence, rotation.as_matrix())
        assert found == pytest.approx(expected, abs=1e-13)
        assert not locked


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_at_and_beside_gimbal_lock_the_angles_reproduce_the_rotation(sequence):
    poles = (0, math.pi) if sequence[0] == sequence[2] else (-math.pi / 2, math.pi / 2)
    for pole in poles:
        for off in (0, 1e-16, -1e-15, 1e-13, -1e-10, 1e-8, -1e-5):
            matrix = Rotation.from_euler(sequence, [0.4, pole + off, -2.1]).as_matrix()
            found, locked = r.to_euler(sequence, matrix)
            assert gap(Rotation.from_euler(sequence, found).as_matrix(), matrix) < 1e-14
            assert locked == (abs(off) < 1e-6)


@settings(max_examples=300)
@given(st.sampled_from(SEQUENCES), axes, angles)
def test_euler_angles_make_a_round_trip(sequence, axis, angle):
    matrix = r.axis_angle_matrix(axis, angle)
    assert gap(r.euler_matrix(sequence, r.to_euler(sequence, matrix)[0]), matrix) < 1e-14
