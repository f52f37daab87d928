import math
from collections import Counter
from dataclasses import replace

import moderngl
import numpy as np
import pytest

from tests.shapes import box, scene_of, sphere
from viewer.geometry.surface import prepare_surface
from viewer.mesh.material import Material, Texture
from viewer.mesh.mesh import Part
from viewer.render.gpu_mesh import GpuMesh
from viewer.render.live import LiveView
from viewer.render.renderer import Renderer
from viewer.rotation.turn import Turn

SIZE = (160, 120)
DENSE = sphere(7)


def opened(renderer, mesh, budget):
    view = LiveView(renderer, budget)
    view.open(mesh, prepare_surface(mesh))
    return view


def turned_a_while(view, scene):
    for step in range(4):
        view.frame(replace(scene, pose=Turn(angle=step), draft=True), SIZE)
        view.settle()
    return view.frame(replace(scene, draft=True), SIZE).read()


@pytest.fixture
def calls(monkeypatch):
    """Counts the GL objects that are made and released."""
    counts = Counter()

    def count(owner, method, key):
        real = getattr(owner, method)

        def counted(self, *args, **kwargs):
            counts[key] += 1
            return real(self, *args, **kwargs)

        monkeypatch.setattr(owner, method, counted)

    for method, kind in (
        ("buffer", "Buffer"),
        ("texture", "Texture"),
        ("vertex_array", "VertexArray"),
    ):
        count(moderngl.Context, method, "made")
        count(getattr(moderngl, kind), "release", "released")
    count(moderngl.Context, "buffer", "uploads")
    count(moderngl.Buffer, "write", "uploads")
    count(moderngl.VertexArray, "render", "draws")
    return counts


def test_an_unchanged_scene_is_not_drawn_again(renderer, calls):
    scene = scene_of()
    view = opened(renderer, scene.model.mesh, math.inf)
    view.frame(scene, SIZE)
    draws = calls["draws"]
    view.frame(replace(scene), SIZE)
    assert calls["draws"] == draws > 0


def test_turning_and_toggling_upload_no_geometry(renderer, calls):
    scene = scene_of()
    view = opened(renderer, scene.model.mesh, math.inf)
    calls.clear()
    for step in range(6):
        view.frame(replace(scene, pose=Turn(angle=step), mode=("cpu", "shader")[step % 2]), SIZE)
    assert (calls["uploads"], calls["draws"]) == (0, 6)


def test_stepping_through_200_models_leaks_no_gl_objects(ctx, calls):
    view, alive = LiveView(Renderer(ctx)), []
    for _ in range(200):
        material = Material(texture=Texture(np.full((2, 2, 4), 255, np.uint8)))
        mesh = replace(box(), uvs=np.zeros((8, 2), np.float32), parts=(Part(0, 12, material),))
        view.open(mesh, prepare_surface(mesh))
        view.frame(scene_of(mesh), SIZE)
        alive.append(calls["made"] - calls["released"])
    assert alive[-1] == alive[0]


def open_at_one_end(mesh):
    keep = mesh.positions[mesh.triangles[:, 0], 2] < 0.7
    return replace(mesh, triangles=mesh.triangles[keep])


@pytest.mark.parametrize("mode", ["cpu", "shader"])
def test_skipping_hidden_clusters_changes_no_pixel(renderer, monkeypatch, mode):
    """The far side shows through the hole, which culling back faces would lose."""
    bowl = open_at_one_end(DENSE)
    scenes = [scene_of(bowl, pose=Turn(angle=angle), mode=mode) for angle in (0.7, 2, -2.4)]
    expected = [renderer.picture(scene, SIZE) for scene in scenes]
    view, drawn = opened(renderer, bowl, 1e-9), []
    turned_a_while(view, scenes[0])
    real = GpuMesh.draw_part

    def counted(self, program, part, start, stop):
        drawn.append(stop - start)
        real(self, program, part, start, stop)

    monkeypatch.setattr(GpuMesh, "draw_part", counted)
    for scene, picture in zip(scenes, expected, strict=True):
        drawn.clear()
        assert np.array_equal(view.frame(scene, SIZE).read(), picture)
        assert 0 < sum(drawn) < 0.8 * len(bowl.triangles)


def test_a_fast_gpu_never_sees_the_reduced_mesh(renderer):
    view = opened(renderer, DENSE, math.inf)
    turned_a_while(view, scene_of(DENSE))
    assert not view.drafted
    assert view.stand_in() is None


def test_a_slow_gpu_gets_it_while_moving_and_only_then(renderer):
    scene = scene_of(DENSE, samples=0)
    full = renderer.picture(scene, SIZE)
    view = opened(renderer, DENSE, 1e-9)
    draft = turned_a_while(view, scene)
    assert view.stand_in().parts[-1].stop < len(DENSE.triangles) / 4
    assert 0 < np.abs(draft.astype(int) - full).mean() < 1
    assert np.array_equal(view.frame(scene, SIZE).read(), full)
    assert np.array_equal(renderer.picture(replace(scene, draft=True), SIZE), full)
