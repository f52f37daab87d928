import numpy as np
import pytest

from tests.formats.common.text.shapes import (
    MIXED,
    TURN,
    assert_box,
    at_corners,
    binary_off,
    counted,
    lines,
    off,
    opened,
    put,
    refusal,
    saved,
    turned,
)
from tests.formats.known_box import BLUE, CORNERS, GREEN, QUADS, RED
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh


@pytest.fixture
def path(tmp_path):
    return tmp_path / "box.off"


def with_columns(keyword, *more, corners=CORNERS):
    rows = [(*corner, *more) for corner in corners]
    return f"{keyword}\n8 6 0\n" + lines(rows) + lines(counted(QUADS))


def with_face_colors(colors):
    faces = [(*face, *color) for face, color in zip(counted(QUADS), colors, strict=True)]
    return "OFF\n8 6 12\n" + lines(CORNERS) + lines(faces)


DIALECTS = {
    "no keyword": off().removeprefix("OFF\n"),
    "counts beside the keyword": off().replace("OFF\n", "OFF "),
    "counts joined to the keyword": off().replace("OFF\n", "OFF"),
    "no count of edges": off().replace("8 6 0", "8 6"),
    "a count a line": off().replace("8 6 0", "8\n6\n0"),
    "one line": off().replace("\n", " "),
    "a number a line": off().replace(" ", "\n"),
    "mixed faces": off(faces=MIXED),
    "a dimension": off().replace("OFF", "nOFF\n3"),
    "homogeneous": with_columns("4OFF", 2, corners=CORNERS * 2),
    "undeclared columns": with_columns("OFF", 0.5),
    "binary": binary_off(faces=MIXED),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialect(path, dialect):
    assert_box(opened(path, DIALECTS[dialect]))
    saved(path, path.with_name("turned.off"))
    back = load_mesh(path.with_name("turned.off"))
    np.testing.assert_allclose(back.positions, turned(CORNERS), atol=1e-6)


@pytest.mark.parametrize("color", [(255, 0, 0), (255, 0, 0, 255), (1, 0, 0), (1, 0, 0, 1)])
def test_normals_colours_and_texture_coordinates(path, color):
    mesh = opened(path, with_columns("STCNOFF", 0, 0, 1, *color, 0.5, 0.25))
    assert_box(mesh)
    np.testing.assert_array_equal(mesh.normals, [(0, 0, 1)] * 8)
    np.testing.assert_array_equal(mesh.colors, [RED] * 8)
    np.testing.assert_array_equal(mesh.uvs, [(0.5, 0.75)] * 8)


def test_face_colours_may_differ_in_form(path):
    given = [(255, 0, 0), (0, 255, 0, 255), (0, 0, 255), (0.2, 0.4, 1), (0, 0, 255, 51), ()]
    colors = [RED, GREEN, BLUE, (51, 102, 255, 255), (0, 0, 255, 51), (204, 204, 204, 255)]
    mesh = opened(path, with_face_colors(given))
    assert_box(mesh)
    np.testing.assert_array_equal(at_corners(mesh, mesh.colors)[::2], [[c] * 3 for c in colors])


def test_binary_face_colours(path):
    np.testing.assert_array_equal(opened(path, binary_off(color=(0, 1, 0))).colors, [GREEN] * 8)


def test_a_colour_map_is_warned_of(path):
    assert_box(opened(path, with_face_colors([[7]] * 6)), "colour map")


def test_short_faces_are_points_and_lines(path):
    mesh = opened(path, off(faces=[(7,), *QUADS, (0, 1), (2, 3)]))
    assert_box(mesh, "lines")
    assert mesh.points.tolist() == [7]


def test_two_dimensions_are_read_but_not_turned_in_place(path):
    assert opened(path, "nOFF\n2\n3 1 0\n0 0\n2 0\n0 1\n3 0 1 2\n").area == 1
    with pytest.raises(MeshError, match="two-dimensional"):
        saved(path, path.with_name("turned.off"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hello\n", "line 1 should begin with 'OFF'"),
        ("OFF\n", "the file ends before its counts"),
        (off().replace("8 6", "8 -6"), "line 2 should hold the counts"),
        (off().replace("8 6", "8 7"), "the file ends before the 7 faces"),
        (off().replace("0 2 3\n", "0 2\n", 1), "line 6 has 2 numbers where a vertex of 3"),
        (off().replace("4 0 1 3 2", "4 0 1 3"), "line 11 has too few numbers for a face of 4"),
        (off().replace("4 0 1 3 2", "4 0 1 3 2.5"), "line 11 names vertex 2.5 of 8"),
        (off().replace("OFF", "nOFF 5"), "the vertices have 5 dimensions"),
        (with_columns("4OFF", 0), "line 3 has a vertex at infinity"),
    ],
    ids=range(9),
)
def test_refusal(path, text, message):
    assert refusal(path, text).startswith(message)


def test_saving_turns_normals_and_keeps_the_rest(path):
    text = "# a box\n" + with_columns("CNOFF", 0, 0, 1, 10, 20, 30, 255)
    saved(put(path, text), path.with_name("turned.off"))
    old, new = text.splitlines(), path.with_name("turned.off").read_text().splitlines()
    assert (new[:3], new[11:]) == (old[:3], old[11:])
    expected = [(*corner, *TURN[:3, 2], 10, 20, 30, 255) for corner in turned(CORNERS)]
    np.testing.assert_allclose(np.loadtxt(new[3:11]), expected, atol=1e-7)
