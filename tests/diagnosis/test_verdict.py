"""`rodview diff` on single rotations."""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.diagnosis.making import SLIPS
from tests.notation.corpus import shared
from viewer import diagnose

TURN = Rotation.from_rotvec([0.4, -0.9, 1.3])


def listed(numbers, digits=4):
    return ",".join(f"{n:.{digits}f}" for n in np.ravel(numbers))


def printed(rotation, as_matrix):
    if as_matrix:
        return np.array2string(
            rotation.as_matrix(), precision=4, floatmode="fixed", suppress_small=True
        )
    return "x: {:.4f} y: {:.4f} z: {:.4f} w: {:.4f}".format(*rotation.as_quat())


def test_98_in_100_slips_have_their_cause_among_the_first_two():
    random, misses = np.random.default_rng(1), []
    for cause in [*SLIPS] * 22:
        expected = Rotation.random(rng=random)
        sides = (
            printed(each, random.random() < 0.5)
            for each in (SLIPS[cause](expected, random), expected)
        )
        if cause not in diagnose(*sides).causes[:2]:
            misses.append(cause)
    assert len(misses) <= 0.02 * 22 * len(SLIPS), misses


def test_at_most_1_in_100_unrelated_pairs_gets_a_cause():
    pairs = zip(Rotation.random(100, rng=2), Rotation.random(100, rng=3), strict=True)
    assert sum(bool(diagnose(printed(a, False), printed(b, False)).causes) for a, b in pairs) <= 1


def test_public_reports(rodview):
    for report in json.loads(shared("slips.json").read_text("utf-8")):
        found = rodview("diff --json", *report["got"], "--against", *report["expected"]).json
        assert set(found["causes"][:2]) & set(report["causes"]), report["name"]


@pytest.mark.parametrize(
    ("got", "expected", "cause", "words"),
    [
        (f"--quat-xyzw {listed(-TURN.as_quat())}", None, "same", "q and −q"),
        ("--euler ZYX 200,170,210", "--euler ZYX 20,10,30", "same", "two sets"),
        ("--euler ZYX 10,90,30", "--euler ZYX 0,90,20", "same", "gimbal lock"),
        (
            f"--pose {listed(TURN.as_quat())}",
            f"--pose {listed(TURN.as_euler('ZYX', True))}",
            "same",
            "--as xyzw",
        ),
        (
            f"--quat-xyzw {listed(TURN.inv().as_quat())} --rotate x 0.2",
            None,
            "inverse",
            "0.2° left over",
        ),
        (f"--quat-wxyz {listed(TURN.inv().as_quat())}", None, "quaternion-order", "inverse"),
        (f"--matrix {listed(TURN.as_matrix() * (1, 1, -1))}", None, "not-a-rotation", "z column"),
        ("--rotate x 30 --rotate y 50", "--rotate y 50 --rotate x 30", "product-order", "Swap"),
        ("--rotate z 90", "--rotate z -90", "inverse", "To tell them apart"),
    ],
)
def test_what_is_said(rodview, got, expected, cause, words):
    line = f"diff {got} --against {expected or '--quat-xyzw ' + listed(TURN.as_quat())}"
    result = rodview(f"{line} --json")
    assert cause in result.json["causes"][:2]
    assert words in result.json["message"]
    assert result.status == (cause != "same")
