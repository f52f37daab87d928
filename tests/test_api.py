from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

import viewer
from tests.shapes import ROOT, pyramid, save_box


def test_render_image_draws_what_the_command_draws(ctx):
    rotation = Rotation.from_euler("x", 90, degrees=True).as_matrix()
    image = viewer.render_image(viewer.load_mesh("aircraft"), rotation, size=(320, 240))
    assert viewer.compare_images(image, ROOT / "tests" / "references" / "x-90.png")


def test_any_thread_may_render(ctx):
    mesh = viewer.load_mesh("cube")
    first = viewer.render_image(mesh, size=(64, 48))
    with ThreadPoolExecutor(3) as pool:
        images = pool.map(lambda _: viewer.render_image(mesh, size=(64, 48)), range(6))
    assert all(np.array_equal(image, first) for image in images)


def test_save_mesh(tmp_path):
    mesh = viewer.load_mesh(save_box(tmp_path / "in.stl", offset=(10, 0, 0)))
    quarter = [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
    viewer.save_mesh(mesh, tmp_path / "out.obj", quarter, pivot="origin", ground=True)
    assert trimesh.load_mesh(tmp_path / "out.obj").bounds.tolist() == [[-1, 8.5, 0], [1, 11.5, 1]]
    with pytest.raises(viewer.MeshError, match="exists"):
        viewer.save_mesh(mesh, tmp_path / "out.obj")


def test_unit_and_up(tmp_path):
    pyramid("y").export(tmp_path / "in.obj")
    mesh = viewer.load_mesh(tmp_path / "in.obj")
    assert (mesh.unit, mesh.unit_stated, mesh.up, mesh.up_stated) == (None, False, "y", False)
    mesh = viewer.load_mesh(tmp_path / "in.obj", unit="cm")
    saved = viewer.save_mesh(mesh, tmp_path / "a.stl", save_unit="mm", save_up="z")
    assert (saved.unit, saved.up, saved.warnings) == ("mm", (0, 0, 1), ())
    assert trimesh.load_mesh(tmp_path / "a.stl").bounds.tolist() == [[0, 0, 0], [400, 200, 700]]

    assert viewer.save_mesh(mesh, tmp_path / "a.glb", unit="in").matrix[0, 0] == 0.0254
    mesh = viewer.load_mesh(tmp_path / "a.glb")
    assert (mesh.unit, mesh.unit_stated, mesh.up, mesh.up_stated) == ("m", True, "y", True)
    for option in ("unit", "save_unit"):
        with pytest.raises(ValueError, match="no unit 'yard'"):
            viewer.save_mesh(mesh, tmp_path / "b.stl", **{option: "yard"})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rotation": np.diag([1, 1, -1])}, "reflection"),
        ({"rotation": np.eye(4) + np.eye(4, k=3)}, "translation"),
        ({"size": (0, 5)}, "size"),
        ({"size": 64}, "not a size"),
        ({"samples": 2.5}, "whole number"),
        ({"background": (1, 2, 3)}, "text"),
        ({"view": "behind"}, "no view"),
        ({"show": ["grid", "fog"]}, "no overlay"),
        ({"up": (0, 0, 0)}, "zero"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        viewer.render_image(viewer.load_mesh("cube"), **options)
