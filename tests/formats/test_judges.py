"""Every pair of formats, judged by other people's readers for validity, size and standing."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import trimesh

import viewer
from tests.formats.gltf.building import textured
from tests.formats.judges import Lib3mf, khronos_complaints, prusa_info
from tests.formats.threemf.building import load, rich
from tests.shapes import cloud, mesh_of, pyramid
from viewer.formats.registry import SUFFIXES
from viewer.rotation import axis_angle_matrix

FORMATS = [suffix[1:] for suffix in SUFFIXES]
GLTF = ("glb", "gltf")
Z_UP = ("stl", "3mf")
# The pyramid in millimetres, after a quarter turn about its up axis through the origin.
STANDING = pyramid().vertices[:, [1, 0, 2]] * (-1, 1, 1)


def assert_stands(points):
    assert np.unique(np.round(points, 3), axis=0) == pytest.approx(np.unique(STANDING, axis=0))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Each saved file by its two formats. Flags are given only where a format is silent."""
    folder, paths = tmp_path_factory.mktemp("pairs"), {}
    for source, target in itertools.product(FORMATS, repeat=2):
        up, path = "z" if source in Z_UP else "y", folder / f"{source}.{source}"
        if not path.exists():
            shape = pyramid(up, 0.001 if source in GLTF else 1)
            if source == "3mf":  # lib3mf's strict mode refuses trimesh's own
                viewer.save_mesh(mesh_of(shape), path)
            else:
                shape.export(path)
        silent = {source, target} - {*GLTF, "3mf"}
        paths[source, target] = folder / f"from-{source}.{target}"
        result = viewer.save_mesh(
            viewer.load_mesh(path, unit="mm" if source in silent else None),
            paths[source, target],
            axis_angle_matrix([0, up == "y", up == "z"], np.pi / 2),
            pivot="origin",
            save_unit="mm" if target in silent else None,
            save_up=("y" if target in GLTF else "z") if silent else None,
        )
        assert not [warning for warning in result.warnings if "--" in warning]
    return paths


@pytest.fixture(scope="module")
def dressed(tmp_path_factory):
    """Colours, textures, glass, normals and points, on their way through each format."""
    folder, paths = tmp_path_factory.mktemp("dressed"), []
    meshes = [load(folder, *rich()), textured().load(folder), viewer.load_mesh("cube")]
    for (index, mesh), middle in itertools.product(enumerate(meshes), FORMATS):
        viewer.save_mesh(replace(mesh, path=None), folder / f"{index}.{middle}")
        for target in (*GLTF, "3mf"):
            paths.append(folder / f"{index}-{middle}.{target}")
            turn = axis_angle_matrix([1, 2, 3], 0.7)
            viewer.save_mesh(viewer.load_mesh(folder / f"{index}.{middle}"), paths[-1], turn)
    viewer.save_mesh(cloud(STANDING), folder / "points.glb")
    return [*paths, folder / "points.glb"]


@pytest.mark.parametrize("source", FORMATS)
def test_lib3mf_finds_a_solid_of_the_right_size_that_stands(saved, source):
    file = Lib3mf(saved[source, "3mf"])
    assert file.solid
    assert_stands(file.millimetres)


def test_lib3mf_takes_every_look(dressed):
    assert [p.name for p in dressed if p.suffix == ".3mf" and not Lib3mf(p).solid] == []


def test_the_khronos_validator_has_no_complaint(saved, dressed):
    paths = [path for path in (*saved.values(), *dressed) if path.suffix[1:] in GLTF]
    assert {name: found for name, found in khronos_complaints(paths).items() if found} == {}


def test_prusa_slicer_finds_a_solid_of_the_right_size_that_stands(saved):
    paths = [path for (_, target), path in saved.items() if target in ("stl", "obj", "3mf")]
    found = prusa_info(paths)
    for path in paths:
        info = found[path.name]
        sizes = [float(info[key]) for key in ("size_x", "size_y", "size_z", "volume")]
        assert sizes == pytest.approx([20, 40, 70, 20 * 40 * 70 / 3], rel=1e-5), path.name
        assert info["manifold"] == "yes", path.name


def test_trimesh_measures_what_the_others_do_not(saved):
    for (_, target), path in saved.items():
        points = trimesh.load_mesh(path).vertices
        assert_stands(points[:, [0, 2, 1]] * (1000, -1000, 1000) if target in GLTF else points)
