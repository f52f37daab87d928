"""What a picture must show, judged from the geometry and with no reference."""

from dataclasses import replace

import numpy as np
import pytest

from tests.shapes import box, cloud, sphere
from viewer import compare_images, render_image
from viewer.mesh.material import Material, Texture
from viewer.mesh.mesh import Mesh, Part
from viewer.rotation import axis_angle_matrix

pytestmark = pytest.mark.usefixtures("ctx")

SQUARE = Mesh(
    np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], float),
    np.array([(0, 1, 2), (0, 2, 3)], np.uint32),
    uvs=np.array([(0, 1), (1, 1), (1, 0), (0, 0)], np.float32),
)


def front(mesh, rotation=None, **options):
    options = {"size": (100, 100), "view": "front", "background": "transparent"} | options
    return render_image(mesh, rotation, **options).astype(int)


def painted(**material):
    return replace(SQUARE, parts=(Part(0, 2, Material(**material)),))


@pytest.mark.parametrize("mode", ["cpu", "shader"])
def test_a_positive_turn_about_z_is_counter_clockwise(mode):
    rod = replace(box((2, 0.1, 0.1)))
    rows, columns = np.nonzero(front(rod, axis_angle_matrix((0, 0, 1), 0.5), mode=mode)[..., 3])
    assert np.polyfit(columns, -rows, 1)[0] == pytest.approx(np.tan(0.5), abs=0.02)


@pytest.mark.parametrize("mode", ["cpu", "shader"])
def test_normals_turn_too(mode):
    """A ball is lit the same at any pose only if they do."""
    ball = sphere(5)
    turned = front(ball, axis_angle_matrix((1, 2, 3), 2), mode=mode)
    assert np.abs(turned - front(ball))[25:75, 25:75].max() <= 3


def test_both_sides_are_lit_alike():
    behind = front(SQUARE, axis_angle_matrix((0, 1, 0), np.pi))
    assert behind[50, 50] == pytest.approx(front(SQUARE)[50, 50], abs=1)
    assert behind[50, 50, :3].min() > 150


def test_an_inside_out_mesh_looks_the_same():
    ball = sphere()
    inverted = replace(ball, triangles=ball.triangles[:, ::-1])
    assert compare_images(render_image(inverted), render_image(ball))


def test_creases_stay_sharp():
    face = front(box((1, 1, 1)))[32:68, 32:68]
    assert np.ptp(face, axis=(0, 1)).max() <= 1


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1e-20, 0), (1e12, 0), (0.05, 6e6)])
def test_the_model_is_framed_and_sharp_at_any_scale_and_place(scale, offset):
    ball = sphere()
    moved = replace(ball, positions=ball.positions * scale + offset)
    assert compare_images(render_image(moved), render_image(ball))


@pytest.mark.parametrize("size", [(200, 50), (50, 200)])
def test_the_model_fits_any_shape_of_picture(size):
    covered = front(sphere(), size=size)[..., 3] > 0
    assert not covered[[0, -1]].any()
    assert not covered[:, [0, -1]].any()
    assert covered.any(axis=0).sum() == pytest.approx(covered.any(axis=1).sum(), abs=1)
    assert covered.any(axis=0).sum() > 35


def test_edges_are_antialiased_unless_asked():
    assert len(np.unique(front(sphere())[..., 3])) > 2
    assert len(np.unique(front(sphere(), samples=0)[..., 3])) == 2


def test_a_texture_is_the_right_way_up():
    red, green, blue = (255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255)
    pixels = np.array([[red, green], [blue, blue]], np.uint8)
    picture = front(painted(texture=Texture(pixels, smooth=False)))
    assert [picture[at][:3].argmax() for at in ((35, 35), (35, 65), (65, 50))] == [0, 1, 2]


def test_base_colour_vertex_colour_and_texture_agree_on_srgb():
    color = np.array([200, 120, 40, 255], np.uint8)
    base = front(painted(color=tuple(color / 255)))[50, 50]
    textured = front(painted(texture=Texture(color.reshape(1, 1, 4))))[50, 50]
    per_vertex = front(replace(SQUARE, colors=np.tile(color, (4, 1))))[50, 50]
    assert textured == pytest.approx(base, abs=1)
    assert per_vertex == pytest.approx(base, abs=1)
    assert base[:3] / base[0] == pytest.approx(color[:3] / 200, abs=0.04)


@pytest.mark.parametrize(("mode", "alpha"), [("opaque", 255), ("blend", 102), ("mask", 0)])
def test_alpha(mode, alpha):
    picture = front(painted(color=(1, 1, 1, 0.4), alpha_mode=mode))
    assert picture[40, 45, 3] == pytest.approx(alpha, abs=1)


def test_the_files_normals_are_used_only_where_they_are_usable():
    def middle(normal):
        return front(replace(SQUARE, normals=np.tile(np.float32(normal), (4, 1))))[50, 50]

    flat = front(SQUARE)[50, 50]
    assert abs(middle((0.6, 0, 0.8)) - flat).max() > 10
    for useless in ((0, 0, 0), (1, 0, 0), (0, 0, -1)):
        assert middle(useless) == pytest.approx(flat, abs=1)


@pytest.mark.parametrize("points", [[(5, 5, 5)], [(0, 0, 0), (1, 1, 0), (-1, -1, 0)]])
def test_points_are_drawn(points):
    assert front(cloud(points))[50, 50, 3] == 255
