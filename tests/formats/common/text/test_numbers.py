import numpy as np
import pytest

from viewer.files.encoding import Text
from viewer.files.errors import MeshError
from viewer.formats.common.text.decimals import parse_floats
from viewer.formats.common.text.tokens import Tokens


def parsed(words):
    data = " ".join(words).encode()
    tokens = Tokens(Text(data), 0, len(data))
    return parse_floats(tokens, tokens.starts)


@pytest.mark.parametrize("form", ["%.6f", "%e", "%+.8E", "%g", "%.17g", "%.18e", "%.25f", "%d"])
@pytest.mark.parametrize("decades", [3, 40, 300])
def test_numbers_round_as_in_python(form, decades):
    random = np.random.default_rng(1)
    values = random.normal(size=3000) * 10 ** random.uniform(-decades, decades, 3000)
    words = [form % value for value in values]
    assert parsed(words).tobytes() == np.array([float(word) for word in words]).tobytes()


def test_any_run_of_digits_rounds_as_in_python():
    random = np.random.default_rng(2)

    def digits(least):
        return "".join(map(str, random.integers(0, 10, random.integers(least, 27))))

    words = [f"{digits(0)}.{digits(1)}" for _ in range(3000)]
    words += ["9007199254740993", "9007199254740993.0", "4503599627370497.5", "0." + "0" * 90 + "1"]
    assert parsed(words).tolist() == [float(word) for word in words]


@pytest.mark.parametrize("copies", [1, 100])
@pytest.mark.parametrize(
    ("word", "value"),
    [
        (".5", 0.5),
        ("5.", 5),
        ("+5", 5),
        ("007", 7),
        ("1.5e+003", 1500),
        ("1.5D-1", 0.15),
        ("−2.5", -2.5),
        ("2,5", 2.5),
        ("-2,5e-30", -2.5e-30),
        ("1,234", 1.234),
        ("2.5,", 2.5),
    ],
)
def test_spellings(word, value, copies):
    assert parsed([word] * copies).tolist() == [value] * copies


@pytest.mark.parametrize("copies", [1, 100])
@pytest.mark.parametrize(
    "word", ["nan", "-nan(ind)", "Inf", "1e999", "1.#QNAN0", "-1.#IND00e+000", "-1,#IND00"]
)
def test_what_is_not_finite_gives_nan(word, copies):
    assert np.isnan(parsed([word] * copies)).tolist() == [True] * copies


@pytest.mark.parametrize("copies", [1, 100])
@pytest.mark.parametrize("word", ["-", ".", "1e", "e5", "1.2.3", "1_000", "0x10", "1-2", "1.5mm"])
def test_other_words_are_refused(word, copies):
    with pytest.raises(MeshError, match=f"line 2 has '{word}' where a number should be"):
        parsed(["1\n", *[word] * copies])


@pytest.mark.parametrize("words", [["1,234", "0.5"], ["1,234.5"], ["1.234,5"], ["1,234,567"]])
def test_thousands_separators_are_refused(words):
    with pytest.raises(MeshError, match="thousands"):
        parsed(words)
