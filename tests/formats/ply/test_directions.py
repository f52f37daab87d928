"""All that has a direction turns with the model, and all that has a length scales with it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.special import sph_harm_y

from tests.formats.common.text.shapes import TURN, columns, ply, ply_of, put
from tests.formats.known_box import CORNERS
from viewer.files.output import Output
from viewer.formats.common.source import Source
from viewer.formats.ply import rewriter

ROTATION, SCALE = TURN[:3, :3], 0.001
MATRIX = np.diag([SCALE] * 3 + [1]) @ TURN
VALUES = np.random.default_rng(1).normal(size=(8, 80)).round(4)
FORMATS = ["ascii", "binary_big_endian"]


def rewritten(folder, names, format="ascii", type="float", matrix=MATRIX):
    """The named columns before and after a save, and its warnings."""
    old = VALUES[:, : len(names.split())]
    old = np.abs(old * 50).round() if type == "uchar" else old
    data = ply(faces=[], format=format, vertex=columns(type, names, old))
    with Output(folder / "out.ply") as output:
        rewriter.rewrite(Source(put(folder / "in.ply", data)), matrix, output)
    body = output.path.read_bytes().partition(b"end_header\n")[2]
    new = np.array(body.split(), float) if format == "ascii" else np.frombuffer(body, ">f4")
    return old, new.reshape(8, -1)[:, 3:], output.warnings


def numbered(stem, count):
    return " ".join(f"{stem}_{number}" for number in range(count))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("names", "scale", "weight"),
    [
        ("nx ny nz", 1, 0),
        ("tx ty tz tw", 1, 0),
        ("tangent_x tangent_y tangent_z", 1, 0),
        ("bitangent_0 bitangent_1 bitangent_2", 1, 0),
        ("scalar_Nx scalar_Ny scalar_Nz", 1, 0),
        ("vx vy vz", SCALE, 0),
        ("x_origin y_origin z_origin", SCALE, SCALE),
    ],
)
def test_vectors(tmp_path, format, names, scale, weight):
    old, new, warnings = rewritten(tmp_path, names, format)
    expected = scale * old[:, :3] @ ROTATION.T + weight * TURN[:3, 3]
    np.testing.assert_allclose(new[:, :3], expected, 0, 1e-6 * scale)
    np.testing.assert_allclose(new[:, 3:], old[:, 3:], 1e-7)
    assert warnings == ()


def test_a_quaternion_with_named_parts_and_a_radius(tmp_path):
    old, new, _ = rewritten(tmp_path, "qx qy qz qw radius")
    expected = ROTATION @ Rotation.from_quat(old[:, :4]).as_matrix()
    np.testing.assert_allclose(Rotation.from_quat(new[:, :4]).as_matrix(), expected, atol=1e-6)
    np.testing.assert_allclose(new[:, 4], old[:, 4] * SCALE)


def colours(rest, directions, degree):
    """The real harmonics with the Condon-Shortley phase, which are those of Gaussian splats."""
    x, y, z = directions.T
    basis = []
    for n in range(1, degree + 1):
        for m in range(-n, n + 1):
            value = sph_harm_y(n, abs(m), np.arccos(z), np.arctan2(y, x))
            basis.append((value.imag if m < 0 else value.real) * (np.sqrt(2) if m else 1))
    return rest.reshape(8, 3, -1) @ basis


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_splat_keeps_its_shape_and_its_colours_from_every_side(tmp_path, format, degree):
    runs = {"rot": 4, "scale": 3, "f_dc": 3, "f_rest": 3 * degree * (degree + 2)}
    names = " ".join(numbered(*run) for run in runs.items())
    old, new, warnings = rewritten(tmp_path, names, format)

    def axes(rows):
        turns = Rotation.from_quat(rows[:, :4], scalar_first=True).as_matrix()
        return turns * np.exp(rows[:, None, 4:7])

    np.testing.assert_allclose(axes(new) / SCALE, ROTATION @ axes(old), atol=2e-5)
    np.testing.assert_allclose(new[:, 7:10], old[:, 7:10], 1e-7)
    views = Rotation.random(30, rng=2).apply([0, 0, 1])
    after = colours(new[:, 10:], views @ ROTATION.T, degree)
    np.testing.assert_allclose(after, colours(old[:, 10:], views, degree), atol=1e-6)
    assert warnings == ()


@pytest.mark.parametrize(
    ("names", "type", "named"),
    [
        ("wind_x wind_y wind_z", "float", "wind_x, wind_y, wind_z"),
        ("cov_xx cov_xy", "float", "cov_xx, cov_xy"),
        ("nx ny nz", "uchar", "nx, ny, nz"),
        (numbered("rot", 4), "float", "rot_0"),
        ("f_dc_0 " + numbered("f_rest", 10), "float", "f_rest_*"),
    ],
)
def test_what_cannot_be_turned_is_named_and_left_alone(tmp_path, names, type, named):
    old, new, (warning,) = rewritten(tmp_path, names, type=type)
    np.testing.assert_array_equal(new, old)
    assert named in warning


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("type", "names", "row", "scale", "lost"),
    [
        ("int", "radius", [300], 0.001, "int32 holds its directions or lengths up to 0.3 off"),
        ("uchar", "radius", [3], 1000, "up to 2.74e+03 off, in values up to 3e+03"),
        ("int", "nx ny nz", [1, 0, 0], 1, "up to 0.5 off"),
        ("int", "radius", [3000], 0.001, None),
        ("char", "nx ny nz", [127, 0, 0], 1, None),
    ],
)
def test_integers_that_cannot_hold_the_result(tmp_path, format, type, names, row, scale, lost):
    matrix = np.eye(4)
    matrix[:3, :3] = scale * Rotation.from_euler("z", 30, degrees=True).as_matrix()
    data = ply(faces=[], format=format, vertex=columns(type, names, np.tile(row, (8, 1))))
    with Output(tmp_path / "out.ply") as output:
        rewriter.rewrite(Source(put(tmp_path / "in.ply", data)), matrix, output)
    assert [lost in warning for warning in output.warnings] == ([True] if lost else [])


def test_columns_with_no_direction_raise_no_warning(tmp_path):
    old, new, warnings = rewritten(tmp_path, "intensity quality index label_0 label_1 label_2 s t")
    np.testing.assert_array_equal(new, old)
    assert warnings == ()


def test_the_vectors_of_other_elements_turn_too(tmp_path):
    landmarks = columns("float", "x y z", VALUES[:, :3])
    data = ply_of({"vertex": columns("float", "x y z", CORNERS), "landmark": landmarks})
    with Output(tmp_path / "out.ply") as output:
        rewriter.rewrite(Source(put(tmp_path / "in.ply", data)), TURN, output)
    new = np.loadtxt(output.path.read_text().splitlines()[-8:])
    np.testing.assert_allclose(new, VALUES[:, :3] @ ROTATION.T + TURN[:3, 3], atol=1e-6)
