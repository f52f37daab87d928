"""The quick parser against Python's own."""

from fractions import Fraction

import numpy as np
import pytest

from viewer.tracks.sources.digits import MARGIN, Digits

RANDOM = np.random.default_rng(5)
VALUES = (RANDOM.normal(size=300) * 10.0 ** RANDOM.integers(-12, 13, 300)).tolist()
FORMS = ["%.6f", "%+.3f", "%.0f", "%e", "%.18e", "%G", "%r", "%.21f", "%030.9f"]


def parsed(cells):
    ends = len(MARGIN) + np.cumsum([len(cell) + 1 for cell in cells]) - 1
    digits = Digits(MARGIN + ",".join(cells).encode() + b"\n")
    return digits.numbers(ends - [len(cell) for cell in cells], ends, ".")


@pytest.mark.parametrize("forms", [*([form] for form in FORMS), FORMS], ids=str)
def test_numbers(forms):
    cells = [forms[i % len(forms)] % value for i, value in enumerate(VALUES)]
    cells += ["1E-3", "2.5e1", "-.5", "7.", "1e-100", "9223372036854775807", "9999999999999999999"]
    np.testing.assert_allclose(np.add(*parsed(cells)), [float(cell) for cell in cells], 5e-16)


def test_a_long_time_keeps_its_digits():
    whole, rest = parsed(["1403715524907143169"] * 9 + ["1403715524.907143169"] * 9)
    assert whole[0] == 1403715524907143169 and rest[0] == 0
    assert abs(int(whole[9]) + Fraction(rest[9]) - Fraction("1403715524.907143169")) < 1e-15


@pytest.mark.parametrize("usual", ["1", "0.25", "1.5e-03"])
def test_what_is_no_number(usual):
    bad = ["", "-", ".", "1.2.3", "1-2", "0.-25", "--1", "e5", "1e", "1e+", "1e0e0", "1x.25", "nan"]
    _, rest = parsed([usual] * 20 + bad)
    assert list(np.isnan(rest)) == [False] * 20 + [True] * len(bad)
