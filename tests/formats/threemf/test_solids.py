"""A new 3MF, as lib3mf finds it."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from tests.formats.judges import Lib3mf
from tests.formats.known_box import CORNERS, FACES, POSE, SIZE, VOLUME, png
from tests.formats.threemf.building import load, rich
from tests.shapes import sphere
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh
from viewer.mesh.material import Material
from viewer.mesh.mesh import Mesh, Part

BOX = CORNERS[FACES]


def soup(*corners):
    positions = np.concatenate(corners).reshape(-1, 3)
    return Mesh(positions, np.arange(len(positions), dtype=np.uint32).reshape(-1, 3))


@pytest.fixture
def judged(tmp_path):
    def judge(mesh):
        warnings = save_mesh(mesh, tmp_path / "out.3mf", POSE, overwrite=True)
        return Lib3mf(tmp_path / "out.3mf"), " ".join(warnings)

    return judge


@pytest.mark.parametrize("name", ["black&white", "<a> \"b\" 'c'", "&#38; &amp;", "木 🪵 é", "]]>"])
def test_any_name_survives(judged, name):
    file, _ = judged(Mesh(CORNERS, FACES, parts=(Part(0, 12, Material(name)),)))
    groups = file.model.GetBaseMaterialGroups()
    assert groups.MoveNext()
    assert groups.GetCurrentBaseMaterialGroup().GetName(1) == name


@pytest.mark.parametrize("step", [(1, 0, 0), (1, 1, 0), (0, -1, 1), (1, 1, 1), (0, 0, 0)])
@pytest.mark.parametrize("rounding", [0, 1e-7, 1e-4])
def test_boxes_that_touch_are_each_whole(judged, tmp_path, step, rounding):
    noise = np.random.default_rng(0).uniform(-rounding, rounding, (2, 12, 3, 3))
    file, warnings = judged(soup(BOX + noise[0], BOX + SIZE * step + noise[1]))
    assert file.solid and not warnings
    boxes = trimesh.load_mesh(tmp_path / "out.3mf", process=False).split(repair=False)
    assert [box.volume for box in boxes] == pytest.approx([VOLUME] * 2, rel=1e-3)


@pytest.mark.parametrize("inner_faces", [True, False])
def test_random_voxels_are_manifold(judged, tmp_path, inner_faces):
    random = np.random.default_rng(1)
    for _ in range(8):
        cells = np.argwhere(random.random((4, 4, 4)) < 0.6)
        corners = (BOX + cells[:, None, None] * SIZE).reshape(-1, 3, 3)
        if not inner_faces:
            middles = corners.min(axis=1) + corners.max(axis=1)
            _, face, uses = np.unique(middles, axis=0, return_inverse=True, return_counts=True)
            corners = corners[uses[face] == 2]
        file, warnings = judged(soup(random.permutation(corners)))
        assert file.solid and not warnings
        saved = trimesh.load_mesh(tmp_path / "out.3mf", process=False)
        assert saved.volume == pytest.approx(VOLUME * len(cells))


@pytest.mark.parametrize(
    ("mesh", "words"),
    [
        (soup(BOX[2:]), "open, at 4 of"),
        (soup(BOX[:1]), "open, at 3 of"),
        (soup(BOX[2:], BOX + SIZE * (1, 1, 0)), "open, at 4 of"),
        (soup(sphere(4).positions[sphere(4).triangles[1:]], BOX + 1e4), "open, at 3 of"),
        (soup(BOX[:, ::-1]), "is inside out"),
        (soup(BOX[:1, ::-1], BOX[1:]), "partly inside out"),
        (soup(BOX * 2, BOX[:, ::-1] + 9), "partly inside out"),
        (soup(BOX[:2], BOX[:2, ::-1]), "no volume"),
    ],
)
def test_what_is_no_solid_loads_with_a_warning(judged, mesh, words):
    file, warnings = judged(mesh)
    assert words in warnings
    assert file.meshes[0].GetTriangleCount() == len(mesh.triangles)


def test_a_cavity_is_not_inside_out(judged):
    file, warnings = judged(soup(BOX * 3, BOX[:, ::-1] + 1))
    assert file.solid and not warnings


def test_a_far_model_keeps_its_shape_in_float32(judged):
    points = judged(Mesh(CORNERS + 5e6, FACES))[0].millimetres
    assert np.linalg.norm(points[-1] - points[0]) == pytest.approx(np.linalg.norm(SIZE))
    with pytest.raises(MeshError, match="--save-unit"):
        judged(Mesh(CORNERS * 1e10, FACES))


def test_every_kind_of_colouring(judged, tmp_path):
    assert judged(replace(load(tmp_path, *rich()), path=None))[0].solid


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_a_texture_keeps_its_bytes(judged, tmp_path, kind):
    picture = png(np.random.default_rng(0).integers(0, 255, (8, 8, 3), np.uint8), kind)
    file, _ = judged(replace(load(tmp_path, rich()[0], {"3D/wood.png": picture}), path=None))
    textures = file.model.GetTexture2Ds()
    assert textures.MoveNext() and textures.GetCurrentTexture2D().GetContentType().name == kind
    with zipfile.ZipFile(tmp_path / "out.3mf") as archive:
        assert picture in [archive.read(name) for name in archive.namelist()]
    assert not load_mesh(tmp_path / "out.3mf").warnings
