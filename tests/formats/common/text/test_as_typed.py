"""However a text was saved or typed, it gives the same model, and is saved in the same style."""

import codecs
import re

import numpy as np
import pytest

from tests.formats.common.text.shapes import (
    FORMS,
    TEXTS,
    TRIANGLES,
    assert_box,
    opened,
    put,
    refusal,
    saved,
    sheet,
    turned,
)
from tests.formats.known_box import CORNERS
from viewer.formats.common.text import tokens
from viewer.formats.load import load_mesh


def commas(text):
    return text.replace("1.5", "1,5")


def after_each_line(tail):
    return lambda text: re.sub(r"(?m)(?<!^ply)(?<!end_header)\n", f"{tail}\n", text)


STYLES = {
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 LE, no mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: after_each_line(" # Größe à 5 µm")(text).encode("cp1252"),
    "Shift JIS": lambda text: after_each_line(" # 表")(text).encode("cp932"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "end-of-file mark": lambda text: text + "\x1a",
    "string terminator": lambda text: text + "\0",
    "upper case": str.upper,
    "lower case": str.lower,
    "tabs": lambda text: text.replace(" ", "\t"),
    "wide gaps": lambda text: text.replace(" ", "   "),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "indented": lambda text: " " + text.replace("\n", "\n \t"),
    "trailing blanks": lambda text: text.replace("\n", " \t\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "comments": after_each_line(" # 100% of 1,234.5 \\"),
    "comment lines": lambda text: "# a box\n" + text.replace("\n", "\n# v 9 9 9\n"),
    "decimal commas": commas,
    "exponents": lambda text: text.replace("1.5", "+15E-001"),
}
each_format = pytest.mark.parametrize("suffix", TEXTS)


@each_format
@pytest.mark.parametrize("style", STYLES)
def test_style(tmp_path, suffix, style):
    source, target = tmp_path / f"box.{suffix}", tmp_path / f"turned.{suffix}"
    mesh = opened(source, STYLES[style](TEXTS[suffix]()))
    assert_box(mesh)
    assert saved(source, target) == ()
    np.testing.assert_allclose(load_mesh(target).positions, turned(mesh.positions), atol=1e-8)

    def without_numbers(path):
        return re.sub(rb"[-+.,\deE\0]", b"", path.read_bytes())

    assert without_numbers(target) == without_numbers(source)


@each_format
@pytest.mark.parametrize("style", ["CR LF", "CR", "comments", "blank lines", "UTF-16"])
@pytest.mark.parametrize("block", [1, 50])
def test_blocks_may_end_anywhere(tmp_path, monkeypatch, suffix, style, block):
    source = put(tmp_path / f"box.{suffix}", STYLES[style](TEXTS[suffix]()))
    saved(source, tmp_path / f"whole.{suffix}")
    monkeypatch.setattr(tokens, "BLOCK_BYTES", block)
    assert_box(load_mesh(source))
    saved(source, tmp_path / f"blocks.{suffix}")
    whole, blocks = (load_mesh(tmp_path / f"{name}.{suffix}") for name in ("whole", "blocks"))
    np.testing.assert_array_equal(whole.positions, blocks.positions)


@each_format
def test_decimal_commas_are_kept_in_every_block(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(tokens, "BLOCK_BYTES", 1)
    source = put(tmp_path / f"box.{suffix}", commas(TEXTS[suffix]()))
    saved(source, tmp_path / f"turned.{suffix}")
    assert "." not in (tmp_path / f"turned.{suffix}").read_text().replace("ascii 1.0", "")


@each_format
@pytest.mark.parametrize("style", ["CR LF", "CR", "UTF-16", "tabs"])
def test_errors_name_the_line(tmp_path, suffix, style):
    before, _, after = TEXTS[suffix]().partition("1.5")
    message = refusal(tmp_path / f"box.{suffix}", STYLES[style](f"{before}1.5x{after}"))
    assert message == f"line {before.count(chr(10)) + 1} has '1.5x' where a number should be"


@each_format
def test_control_characters_are_not_printed(tmp_path, suffix):
    text = TEXTS[suffix]().replace("1.5", "1\x7f\x9b31m", 1)
    assert refusal(tmp_path / f"box.{suffix}", text).isprintable()


@each_format
@pytest.mark.parametrize(("scale", "origin"), [(1e-6, 0), (1e-3, 5_412_345.125)])
def test_tiny_and_distant_models_keep_every_digit(tmp_path, suffix, scale, origin):
    corners = CORNERS * scale + origin
    mesh = opened(tmp_path / f"box.{suffix}", TEXTS[suffix](corners))
    np.testing.assert_array_equal(np.unique(mesh.positions, axis=0), corners)


@pytest.mark.parametrize("name", FORMS)
def test_every_form_is_known_by_content_or_suffix(tmp_path, name):
    assert_box(opened(tmp_path / name.upper(), FORMS[name](CORNERS, TRIANGLES)))


@pytest.mark.parametrize("suffix", ["obj", "off", "ply"])
def test_a_file_of_many_blocks(tmp_path, suffix):
    corners, faces = sheet(130)
    mesh = opened(tmp_path / f"sheet.{suffix}", TEXTS[suffix](corners, faces))
    np.testing.assert_array_equal(mesh.positions, corners)
    np.testing.assert_array_equal(mesh.triangles, faces)
