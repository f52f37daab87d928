"""Two tracks. SciPy makes each pair from a known lag, turns and slip."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.tracks.motion import motion, table
from viewer.diagnosis.over_time import diagnose_tracks
from viewer.diagnosis.track_report import fields_of
from viewer.tracks.pairing import pair
from viewer.tracks.track import Track

TIMES = np.arange(600) / 50
NONE = Rotation.identity()
ENU_TO_NED = Rotation.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
FLU_TO_FRD = Rotation.from_euler("x", np.pi)
WORLD, MOUNTING = Rotation.random(2, rng=4)


def track(times, poses, noise=0.0, seed=0):
    wobble = np.random.default_rng(seed).normal(size=(len(times), 3)) * np.radians(noise) / 3**0.5
    signs = np.random.default_rng(seed).choice([-1, 1], (len(times), 1))
    quaternions = (poses * Rotation.from_rotvec(wobble)).as_quat(scalar_first=True) * signs
    return Track(times - times[0], quaternions, Decimal(float(times[0])), error=2e-6)


def diff(got, expected=None):
    return fields_of(diagnose_tracks(pair(got, expected or track(TIMES, motion(TIMES)))))


def apart(described, rotation):
    found = Rotation.from_matrix(np.array(described["matrix"])[:3, :3])
    return np.degrees((found * rotation.inv()).magnitude())


def about_z(angles):
    return Rotation.from_rotvec(np.outer(angles, [0, 0, 1]))


@pytest.mark.parametrize("lag", [0, 0.004, 0.137, -0.51, 3.3])
@pytest.mark.parametrize("rate", [10, 50, 333])
def test_the_lag_and_both_turns_are_found(lag, rate):
    times = np.arange(0.3, 11.5, 1 / rate)
    found = diff(track(times, WORLD * motion(times - lag) * MOUNTING, 0.2))
    assert found["lag_seconds"] == pytest.approx(lag, abs=0.1 / max(rate, 50) + 3e-4)
    assert max(apart(found["world_turn"], WORLD), apart(found["mounting_turn"], MOUNTING)) < 0.15
    assert found["residual_degrees"] == pytest.approx(0.2, abs=0.05)
    assert (found["causes"], found["warnings"]) == ([], [])


def test_noise_does_not_pull_the_lag_of_a_slow_motion_to_a_midpoint():
    times = np.arange(6000) / 100
    got, expected = (track(times, motion(times / 8), 0.3, seed) for seed in (1, 2))
    assert abs(diff(got, expected)["lag_seconds"]) < 0.25 / 100


def test_a_motion_at_a_steady_speed_or_that_repeats_gets_the_least_lag():
    def coning(times):
        return about_z(2 * times) * Rotation.from_euler("x", 1) * about_z(np.sin(4 * times))

    found = diff(track(TIMES, coning(TIMES - 0.07), 0.1), track(TIMES, coning(TIMES)))
    assert found["lag_seconds"] == pytest.approx(0.07, abs=0.005)


def test_the_errors_as_they_stand():
    got = WORLD * motion(TIMES - 0.1) * MOUNTING
    gaps = np.degrees((got * motion(TIMES).inv()).magnitude())
    found = diff(track(TIMES, got))
    assert found["rms_degrees"] == pytest.approx(np.sqrt(np.mean(gaps**2)))
    assert found["max_degrees"] == pytest.approx(gaps.max())


SLIPS = {
    "inverse": lambda r: r.inv(),
    "quaternion-order": lambda r: Rotation.from_quat(r.as_quat(scalar_first=True)),
    "axes": lambda r: ENU_TO_NED * r * FLU_TO_FRD,
    "euler-order": lambda r: Rotation.from_euler("XYZ", r.as_euler("xyz")),
    "degrees-radians": lambda r: Rotation.from_euler("ZYX", r.as_euler("ZYX"), degrees=True),
    "half-angle": lambda r: r * r,
}


@pytest.mark.parametrize(("lag", "noise"), [(0, 0), (0.09, 0), (0.09, 0.1)])
@pytest.mark.parametrize("cause", SLIPS)
def test_a_slip_that_holds_all_along_is_named(cause, lag, noise):
    found = diff(track(TIMES, SLIPS[cause](motion(TIMES - lag)), noise))
    assert found["causes"][0] == cause
    assert found["lag_seconds"] == pytest.approx(lag, abs=0.02 if cause[0] == "d" else 0.005)


def test_an_inverse_is_named_under_any_mounting():
    found = diff(track(TIMES, WORLD * motion(TIMES).inv() * MOUNTING, 0.2))
    assert found["causes"] == ["inverse"]
    assert apart(found["world_turn"], WORLD) < 0.1


def test_a_turn_that_is_not_there_is_not_reported():
    found = diff(track(TIMES, motion(TIMES) * MOUNTING, 0.2))
    assert found["world_turn"]["angle_degrees"] == 0
    assert apart(found["mounting_turn"], MOUNTING) < 0.05


def test_the_same_motion_at_another_rate_is_the_same_and_a_noisy_one_is_not():
    times = np.arange(0, 12, 1 / 37)
    assert diff(track(times, motion(times)))["causes"] == ["same"]
    assert diff(track(times, motion(times), 0.2))["causes"] == []


@pytest.mark.parametrize("seed", range(4))
def test_unrelated_motions_get_no_cause_and_no_lag(seed):
    steps = np.random.default_rng(seed).normal(size=(len(TIMES), 3))
    found = diff(track(TIMES, Rotation.from_rotvec(steps.cumsum(0).cumsum(0) / 500)))
    assert (found["causes"], found["lag_seconds"]) == ([], 0)
    assert "No lag, fixed turn or slip" in found["message"]


@pytest.mark.parametrize("noise", [0, 0.2])
@pytest.mark.parametrize(
    ("angles", "lag", "words"),
    [(np.sin, 0.1, "one axis"), (np.positive, 0, "too steady"), (np.zeros_like, 0, "hardly moves")],
)
def test_a_motion_that_is_too_plain_says_so(angles, lag, words, noise):
    got = track(TIMES, WORLD * about_z(angles(TIMES - 0.1)), noise)
    found = diff(got, track(TIMES, about_z(angles(TIMES))))
    assert words in found["warnings"][0]
    assert found["lag_seconds"] == pytest.approx(lag, abs=0.005)
    assert found["residual_degrees"] < noise + 0.02


def test_clocks_that_are_apart_pair_from_the_first_samples():
    found = diff(track(TIMES[100:] + 5000, motion(TIMES[100:])))
    assert (found["paired"], found["lag_seconds"]) == ("start", pytest.approx(-2))


@pytest.mark.parametrize("count", [1, 2, 5, 9])
def test_a_few_samples(count):
    times = TIMES[::20][:count]
    assert diff(track(times, motion(times).inv()), track(times, motion(times)))["rms_degrees"] > 9


def test_the_command_takes_the_other_flags_and_logs_without_times(rodview):
    Path("a.txt").write_text(table("", motion(TIMES[:-3]).inv().as_quat()))
    Path("b.txt").write_text(table("", motion(TIMES[3:]).as_quat()))
    line = "diff --track a.txt --as xyzw {} --against --track {}.txt --as xyzw"
    assert rodview(line.format("", "a")).status == 0
    result = rodview(line.format("--inverse", "b"))
    assert result.status == 1
    assert "row by row" in result.out
    assert "3.0 rows later" in result.out
