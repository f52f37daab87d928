import numpy as np
import pytest
from hypothesis import given

from tests.rotation.cases import align_faults, axes, gap, hard_pairs
from viewer.rotation import align_matrix


def test_it_holds_at_every_distance_from_equal_and_opposite():
    pairs = hard_pairs()
    assert max(align_faults([align_matrix(u, d)[:3, :3] for u, d in pairs], pairs)) < 1e-14


@given(axes, axes)
def test_it_holds_for_any_pair(u, d):
    assert max(align_faults([align_matrix(u, d)[:3, :3]], [(u, d)])) < 1e-14


@pytest.mark.parametrize("side", np.logspace(-15, -1, 8))
def test_just_beside_opposite_it_goes_round_by_the_nearer_side(side):
    """From +z to just above −z, the shortest arc is over the top: about x."""
    assert align_matrix((0, 0, 1), (0, side, -1))[:3, 0] == pytest.approx([1, 0, 0], abs=1e-15)


def test_turning_right_round_keeps_y_up():
    assert gap(align_matrix((0, 0, 1), (0, 0, -1)), np.diag([-1, 1, -1])) == 0


@pytest.mark.parametrize(("first", "second"), [(1e-300, 1e300), (5e-324, 3), (1e308, 1e308)])
def test_lengths_do_not_matter(first, second):
    quarter = [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
    assert gap(align_matrix((first, 0, 0), (0, second, 0)), quarter) < 1e-15
