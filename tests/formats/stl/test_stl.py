import re

import numpy as np
import pytest

from tests.formats.common.text.shapes import (
    TRIANGLES,
    TURN,
    assert_box,
    at_corners,
    binary_stl,
    opened,
    put,
    refusal,
    saved,
    stl,
    turned,
    unit_normal,
)
from tests.formats.known_box import BLUE, CORNERS, GREEN, QUADS, RED
from viewer.formats.common.text import tokens
from viewer.formats.save import save_mesh
from viewer.mesh.mesh import Mesh

FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
TURNED_NORMALS = [unit_normal(triangle) for triangle in turned(CORNERS)[TRIANGLES]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "box.stl"


def with_normals(normal):
    return re.sub("facet normal.*", normal, stl())


DIALECTS = {
    "no name": stl().replace(" box", ""),
    "keywords in the name": stl().replace("box", "solid facet vertex 1 front end"),
    "a folder as the name": stl().replace("box", "C:\\parts\\"),
    "another name at the end": stl().replace("endsolid box", "endsolid"),
    "one line": stl().replace("\n", " "),
    "one word a line": re.sub(r" (?!box)", "\n", stl()),
    "split keywords": stl().replace("end", "end "),
    "a colour line": stl().replace("box\n", "box\n color 0.5 0.5 0.5\n", 1),
    "no normals": with_normals("facet"),
    "NaN normals": with_normals("facet normal -1.#IND00e+000 nan -nan(ind)"),
    "wrong normals": with_normals("facet normal 0 0 -1"),
    "quads": stl(faces=QUADS),
    "a solid for each facet": "".join(stl(faces=[triangle]) for triangle in TRIANGLES),
    "an empty solid first": "solid a\nendsolid a\n" + stl(),
    "binary that says solid": binary_stl(title=b"solid box\nfacet normal 0 0 1"),
    "binary with padding": binary_stl(title=b"solid box") + bytes(100),
    "binary with a zero title": binary_stl(title=bytes(80)),
    "binary with a UTF-16 title": binary_stl(title="A box, in millimetres".encode("utf-16")),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialect(path, dialect):
    mesh = opened(path, DIALECTS[dialect])
    assert_box(mesh)
    assert len(mesh.positions) == 8
    assert mesh.colors is None
    assert saved(path, path.with_name("turned.stl")) == ()


FLAWS = {
    "after endfacet": (stl().replace("endfacet", "endfacet side 1"), "line 8 has the stray"),
    "a number": (stl().replace("endfacet", "endfacet 12"), "stray word '12'"),
    "keywords": (stl().replace("endloop", "endloop of outer facet 3"), "stray word 'of'"),
    "after loop": (stl().replace("outer loop", "outer loop first"), "stray word 'first'"),
    "after a vertex": (stl().replace("vertex 0 0 3", "vertex 0 0 3 top"), "stray word 'top'"),
    "after a normal": (re.sub("(normal.*)", r"\1 flat", stl()), "stray word 'flat'"),
    "no endsolid": (stl().replace("endsolid box\n", ""), "no 'endsolid'"),
    "none between solids": (stl(faces=TRIANGLES[:5])[:-13] + stl(faces=TRIANGLES[5:]), "endsolid"),
}


@pytest.mark.parametrize("block_bytes", [1 << 19, 100])
@pytest.mark.parametrize("flaw", FLAWS)
def test_a_flaw_that_leaves_no_doubt_is_warned_of(path, monkeypatch, flaw, block_bytes):
    monkeypatch.setattr(tokens, "BLOCK_BYTES", block_bytes)
    text, warning = FLAWS[flaw]
    assert_box(opened(path, text), warning)
    assert saved(path, path.with_name("turned.stl")) == ()
    new = path.with_name("turned.stl").read_text()
    assert re.findall("[a-z]{2,}", new) == re.findall("[a-z]{2,}", text)
    mesh = opened(path, new)
    np.testing.assert_allclose(mesh.positions[mesh.triangles], turned(CORNERS)[TRIANGLES], 0, 1e-7)


def test_a_long_file_needs_no_endsolid_either(path):
    text = "solid box\n" + stl()[10:-13] * 600
    assert len(opened(path, text).triangles) == 12 * 600


def test_a_binary_count_of_zero_is_made_good(path):
    assert_box(opened(path, binary_stl()[:80] + bytes(4) + binary_stl()[84:]), "counts no")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (stl().replace("vertex 0 0 3", "vertex 0 0", 1), "line 5 has 2 of the 3 numbers"),
        (stl().replace("vertex 0 0 3", "vertex 0 0 3 1", 1), "line 5 has '1' where 'vertex'"),
        (stl().replace("  vertex 0 0 3\n", "", 1), "line 6 ends a facet that has fewer than 3"),
        (stl().replace(" endloop\n", "", 1), "line 7 has 'endfacet' where 'vertex' or 'endloop'"),
        (stl().replace("endfacet\nendsolid box", ""), "line 84 is the last, and there is no 'ends"),
        (stl().replace("0 0 3\n", "0 0 3 vertx 1 2 3\n", 1), "line 5 has 'vertx' where"),
        (stl().replace("0 0 3\n", "0 0 3 and vertex 1 2 3\n", 1), "line 5 has 'and' where"),
        (stl().replace("endfacet\n", "endfacet\nlost\n", 1), "line 9 has 'lost' where"),
        (stl().replace("\nendsolid box\n", " fac"), "line 85 is the last"),
        ("solid a\nendsolid a\n", "the file has no triangles"),
        (binary_stl(faces=[]), "the file has no triangles"),
    ],
    ids=range(11),
)
def test_refusal(path, text, message):
    assert refusal(path, text).startswith(message)


@pytest.mark.parametrize(
    ("title", "attributes", "colors"),
    [
        (b"VisCAM", [0xFC00, 0x83E0, 0x801F], [RED, GREEN, BLUE]),
        (b"Magics COLOR=\0\0\xff\xff", [0x001F, 0x03E0, 0x8000], [RED, GREEN, BLUE]),
        (b"COLOR=\xff\0\0\xff", [0, 0, 0], [RED, RED, RED]),
    ],
)
def test_facet_colours(path, title, attributes, colors):
    mesh = opened(path, binary_stl(title=title, attributes=attributes * 4))
    assert_box(mesh)
    np.testing.assert_array_equal(at_corners(mesh, mesh.colors), [[c] * 3 for c in colors * 4])


def test_spaces_in_the_attribute_bytes_are_no_colour(path):
    assert opened(path, binary_stl(attributes=[0x2020] * 12)).colors is None


def test_binary_keeps_its_title_attributes_and_tail(path):
    attributes = list(range(40_000, 40_012))
    data = binary_stl(title=b"COLOR=\1\2\3\4 part 7", attributes=attributes) + b"tail"
    saved(put(path, data), path.with_name("turned.stl"))
    new = path.with_name("turned.stl").read_bytes()
    facets = np.frombuffer(new, FACET, 12, 84)
    assert (new[:84], new[684:]) == (data[:84], b"tail")
    assert facets["attribute"].tolist() == attributes
    np.testing.assert_allclose(facets["normal"], TURNED_NORMALS, atol=1e-6)


def test_ascii_normals_turn(path):
    saved(put(path, stl()), path.with_name("turned.stl"))
    normals = re.findall("normal (.*)", path.with_name("turned.stl").read_text())
    np.testing.assert_allclose(np.loadtxt(normals), TURNED_NORMALS, atol=1e-7)


def test_a_new_file_has_unit_normals_and_does_not_say_solid(path):
    save_mesh(Mesh(CORNERS, np.array([*TRIANGLES, (0, 0, 1)], np.uint32)), path, TURN)
    facets = np.frombuffer(path.read_bytes(), FACET, offset=84)
    assert not path.read_bytes().startswith(b"solid")
    np.testing.assert_allclose(facets["normal"], [*TURNED_NORMALS, (0, 0, 0)], atol=1e-6)
