"""What is saved as STL, PLY, OBJ or OFF, read back with trimesh."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh

from tests.formats.common.text.shapes import (
    FORMS,
    TEXTS,
    TRIANGLES,
    TURN,
    at_corners,
    put,
    saved,
    turned,
)
from tests.formats.known_box import BLUE, CORNERS, GREEN, RED, WHITE
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh
from viewer.mesh.material import Material, Texture
from viewer.mesh.mesh import Mesh, Part

BOX = Mesh(CORNERS, np.array(TRIANGLES, np.uint32))
OUTWARD = (CORNERS - (0.75, 1, 1.5)) / np.linalg.norm((0.75, 1, 1.5))
COLORS = np.array([RED, GREEN, BLUE, (10, 128, 200, 255)] * 2, np.uint8)
PIXELS = np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8)
TEXTURED = replace(
    BOX,
    uvs=(CORNERS[:, :2] / 4).astype(np.float32),
    parts=(Part(0, 12, Material(texture=Texture(PIXELS))),),
)
SURVEY = np.array([512_345.25, 5_412_345.125, 310])

each_format = pytest.mark.parametrize("suffix", TEXTS)
each_form = pytest.mark.parametrize("name", FORMS)
beyond_stl = pytest.mark.parametrize("suffix", ["obj", "off", "ply"])


def independent(path):
    return trimesh.load(path, process=False)


@each_format
def test_a_mesh_is_written_turned(tmp_path, suffix):
    assert save_mesh(BOX, tmp_path / f"box.{suffix}", TURN) == ()
    back = independent(tmp_path / f"box.{suffix}")
    np.testing.assert_allclose(back.triangles, turned(CORNERS)[TRIANGLES], atol=1e-6)


@pytest.mark.parametrize("name", [name for name in FORMS if name != "binary.off"])
def test_a_file_is_rewritten_turned(tmp_path, name):
    source = put(tmp_path / name, FORMS[name](CORNERS, TRIANGLES))
    assert saved(source, tmp_path / "new" / name) == ()
    back = independent(tmp_path / "new" / name)
    np.testing.assert_allclose(back.triangles, turned(CORNERS)[TRIANGLES], atol=1e-6)


@each_form
def test_no_turn_changes_no_byte(tmp_path, name):
    source = put(tmp_path / name, FORMS[name](turned(CORNERS), TRIANGLES))
    saved(source, tmp_path / "new" / name, np.eye(4))
    assert (tmp_path / "new" / name).read_bytes() == source.read_bytes()


@each_form
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_turning_back_gives_the_original(tmp_path, name, scale):
    matrix = TURN.copy()
    matrix[:3, 3] *= scale
    source = put(tmp_path / name, FORMS[name](CORNERS * scale, TRIANGLES))
    saved(source, tmp_path / "there" / name, matrix)
    saved(tmp_path / "there" / name, tmp_path / "back" / name, np.linalg.inv(matrix))
    back = load_mesh(tmp_path / "back" / name)
    precision = scale * (2e-8 if name.startswith("text") else 1e-6)
    expected = (CORNERS * scale)[TRIANGLES]
    np.testing.assert_allclose(at_corners(back, back.positions), expected, 0, precision)
    assert len(back.positions) == 8  # no crack has opened between the facets of an STL


@each_format
def test_a_text_keeps_survey_coordinates_sharp(tmp_path, suffix):
    source = put(tmp_path / f"box.{suffix}", TEXTS[suffix](CORNERS + SURVEY, TRIANGLES))
    assert saved(source, tmp_path / f"turned.{suffix}") == ()
    back = load_mesh(tmp_path / f"turned.{suffix}")
    expected = turned(CORNERS + SURVEY)[TRIANGLES]
    np.testing.assert_allclose(at_corners(back, back.positions), expected, 0, 2e-8)


@beyond_stl
def test_survey_coordinates_are_written_in_full(tmp_path, suffix):
    path = tmp_path / f"box.{suffix}"
    assert save_mesh(replace(BOX, positions=CORNERS + SURVEY), path, TURN) == ()
    np.testing.assert_allclose(independent(path).vertices, turned(CORNERS + SURVEY), 0, 2e-8)


@pytest.mark.parametrize("name", [name for name in FORMS if not name.startswith("text")])
def test_float32_far_from_the_origin_is_warned_of(tmp_path, name):
    source = put(tmp_path / name, FORMS[name](CORNERS + 100_000, TRIANGLES))
    (warning,) = saved(source, tmp_path / "new" / name)
    assert "precision is lost" in warning


def test_stl_warns_of_all_that_it_loses(tmp_path):
    mesh = replace(TEXTURED, positions=CORNERS + SURVEY, colors=COLORS)
    warnings = " ".join(save_mesh(mesh, tmp_path / "box.stl", TURN))
    assert all(lost in warnings for lost in ("colours", "textures", "precision"))


def test_off_warns_of_textures(tmp_path):
    assert "textures" in save_mesh(TEXTURED, tmp_path / "box.off", TURN)[0]


@pytest.mark.parametrize("suffix", ["obj", "ply"])
def test_normals_and_colours_are_written(tmp_path, suffix):
    mesh = replace(BOX, normals=OUTWARD.astype(np.float32), colors=COLORS)
    assert save_mesh(mesh, tmp_path / f"box.{suffix}", TURN) == ()
    back = independent(tmp_path / f"box.{suffix}")
    np.testing.assert_allclose(back.vertex_normals, OUTWARD @ TURN[:3, :3].T, atol=1e-6)
    np.testing.assert_array_equal(back.visual.vertex_colors, COLORS)


def test_off_has_position_then_normal_then_colour(tmp_path):
    mesh = replace(BOX, normals=OUTWARD.astype(np.float32), colors=COLORS)
    save_mesh(mesh, tmp_path / "box.off", TURN)
    assert (tmp_path / "box.off").read_text().startswith("CNOFF\n8 12 0\n")
    np.testing.assert_allclose(
        np.loadtxt(tmp_path / "box.off", skiprows=2, max_rows=8),
        np.hstack([turned(CORNERS), OUTWARD @ TURN[:3, :3].T, COLORS]),
        atol=1e-6,
    )


@pytest.mark.parametrize("suffix", ["obj", "ply"])
def test_a_texture_is_written_the_right_way_up(tmp_path, suffix):
    assert save_mesh(TEXTURED, tmp_path / f"my box.{suffix}", TURN) == ()
    visual = independent(tmp_path / f"my box.{suffix}").visual
    np.testing.assert_array_equal(visual.material.image.convert("RGBA"), PIXELS)
    np.testing.assert_allclose(visual.uv, CORNERS[:, :2] / (4, -4) + (0, 1))


@beyond_stl
def test_material_colours_and_alpha_survive(tmp_path, suffix):
    glass = Material(color=(0, 0, 1, 0.4), alpha_mode="blend")
    parts = Part(0, 4, Material(color=(1, 0, 0, 1))), Part(4, 12, glass)
    save_mesh(replace(BOX, parts=parts), tmp_path / f"box.{suffix}", TURN)
    back = load_mesh(tmp_path / f"box.{suffix}")
    drawn = np.concatenate([[p.material.color] * (p.stop - p.start) for p in back.parts])
    if back.colors is not None:
        drawn = drawn * at_corners(back, back.colors)[:, 0] / 255
    np.testing.assert_allclose(drawn, [(1, 0, 0, 1)] * 4 + [(0, 0, 1, 0.4)] * 8)
    assert back.parts[-1].material.alpha_mode == "blend"


CLOUD = Mesh(CORNERS, np.empty((0, 3), np.uint32), np.arange(8, dtype=np.uint32), colors=COLORS)


@beyond_stl
def test_a_point_cloud_is_written(tmp_path, suffix):
    assert save_mesh(CLOUD, tmp_path / f"cloud.{suffix}", TURN) == ()
    back = load_mesh(tmp_path / f"cloud.{suffix}")
    np.testing.assert_allclose(back.positions[back.points], turned(CORNERS), atol=1e-6)
    np.testing.assert_array_equal(back.colors, COLORS)


def test_stl_refuses_a_point_cloud(tmp_path):
    with pytest.raises(MeshError, match="only triangles"):
        save_mesh(CLOUD, tmp_path / "cloud.stl", TURN)
    assert not list(tmp_path.iterdir())


@beyond_stl
def test_a_stray_vertex_does_not_cost_the_others_their_digits(tmp_path, suffix):
    source = put(tmp_path / f"box.{suffix}", TEXTS[suffix]([(3e38, 0, 0), *CORNERS], [(1, 2, 8)]))
    saved(source, tmp_path / f"turned.{suffix}")
    back = load_mesh(tmp_path / f"turned.{suffix}")
    np.testing.assert_allclose(back.positions, turned(CORNERS[[0, 1, 7]]), atol=1e-8)
