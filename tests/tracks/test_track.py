import numpy as np
from scipy.spatial.transform import Rotation, Slerp

from tests.tracks.motion import POSES, TIMES, WXYZ, error
from viewer.tracks.track import Track


def test_between_samples_is_the_shortest_arc():
    poses, moments = Rotation.random(20, rng=1), np.linspace(0, 19, 300)
    track = Track(np.arange(20.0), poses.as_quat(scalar_first=True))
    assert error(track.at(moments), Slerp(track.times, poses)(moments)) < 1e-14
    assert error(track.at(-5), poses[0]) < 1e-15 and error(track.at(50), poses[19]) < 1e-15


def test_one_sample():
    track = Track(np.zeros(1), WXYZ[:1])
    assert error(track.at(0), POSES[0]) < 1e-15
    assert (track.duration, len(track.gaps), len(track.jumps)) == (0, 0, 0)


def test_a_gap_holds_the_last_sample_and_is_no_jump():
    rows = np.r_[:21, 70:100]
    track = Track(TIMES[rows], WXYZ[rows])
    assert list(track.gaps) == [20] and not len(track.jumps)
    assert error(track.at(1.3), POSES[20]) < 1e-15
    assert (track.gap_at(1.3), track.gap_at(0.4), track.gap_at(9)) == ((0.4, 1.4), None, None)
    assert list(track.known([-1, 0.4, 0.41, 1.4, 1.98, 2])) == [0, 1, 0, 1, 1, 0]


def test_a_leap_is_a_jump_and_a_fast_spin_is_not():
    leaping = np.vstack([WXYZ[:50], -WXYZ[50:60], WXYZ[:40]])
    assert list(Track(TIMES, leaping).jumps) == [59]
    spin = Rotation.from_rotvec(np.outer(TIMES, [0, 0, 40]))
    assert not len(Track(TIMES, spin.as_quat(scalar_first=True)).jumps)
