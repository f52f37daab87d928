"""Whole files from other programs, against what is known of them."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from tests.formats.ordeals import SAMPLES
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh

MESHES = Path(os.environ["RODVIEW_MESHES"]) if os.environ.get("RODVIEW_MESHES") else None
needs_meshes = pytest.mark.skipif(
    MESHES is None, reason="RODVIEW_MESHES does not name the folder of public test meshes"
)

# `expected.json` gives each cause in its own words; these are what our message must hold.
CAUSES = {
    "cut_short.stl": r"ends .*12 triangles",
    "index_past_end.obj": r"line 15 .*vertex 99 of 8",
    "git_lfs_pointer.glb": "Git LFS pointer",
    "count_larger_than_file.ply": r"promises",
    "empty.obj": "the file is empty",
}


def expectations(folder):
    return json.loads((folder / "expected.json").read_text())


def check(path, expected):
    mesh = load_mesh(path)
    low, high = np.array(expected["bounds"])
    assert len(mesh.triangles) == expected["triangles"]
    assert mesh.area == pytest.approx(expected["area"], rel=1e-3)
    np.testing.assert_allclose(mesh.bounds, [low, high], 0, 1e-4 * np.linalg.norm(high - low))
    if "warning" in expected:
        assert any(expected["warning"] in warning for warning in mesh.warnings)
    return mesh


@pytest.mark.parametrize("name", sorted(expectations(SAMPLES).keys() - CAUSES.keys()))
def test_everyday_file(name):
    expected = expectations(SAMPLES)[name]
    mesh = check(SAMPLES / name, expected)
    assert "warning" in expected or not mesh.warnings


@pytest.mark.parametrize("name", CAUSES)
def test_broken_everyday_file(name):
    assert "refused" in expectations(SAMPLES)[name]
    with pytest.raises(MeshError, match=f"{name}: .*{CAUSES[name]}"):
        load_mesh(SAMPLES / name)


@needs_meshes
def test_oriented_files():
    for name, expected in expectations(MESHES / "oriented").items():
        if not name.endswith(".3mf"):
            check(MESHES / "oriented" / name, expected)


@needs_meshes
@pytest.mark.parametrize("name", expectations(MESHES / "public") if MESHES else [None])
def test_public_file(name):
    check(MESHES / "public" / name, expectations(MESHES / "public")[name])


@needs_meshes
@pytest.mark.parametrize("name", ["stanford-bunny.obj", "fandisk.obj", "spot_quadrangulated.obj"])
def test_real_file_agrees_with_trimesh(name):
    import trimesh

    path = MESHES / "real" / name
    other = trimesh.load_mesh(path)
    check(path, {"triangles": len(other.faces), "area": other.area, "bounds": other.bounds})


@needs_meshes
def test_real_draco_file_has_what_its_accessors_declare():
    path = MESHES / "real" / "draco" / "2CylinderEngine.gltf"
    document = json.loads(path.read_text())
    corners = sum(
        document["accessors"][primitive["indices"]]["count"]
        for node in document["nodes"]
        if "mesh" in node
        for primitive in document["meshes"][node["mesh"]]["primitives"]
    )
    mesh = load_mesh(path)
    assert len(mesh.triangles) == corners // 3
    assert not mesh.warnings
    np.testing.assert_allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-3)


@needs_meshes
def test_public_files_of_the_formats_that_are_only_read():
    """`shape` is the area over the squared radius of gyration, which no unit or turn changes."""
    folder = MESHES / "more-formats"
    for name, expected in expectations(folder).items():
        if name.endswith(".glb"):
            continue
        mesh = load_mesh(folder / name)
        assert len(mesh.triangles) == expected.get("triangles", len(mesh.triangles)), name
        if "bounds" in expected:
            np.testing.assert_allclose(mesh.bounds, expected["bounds"], rtol=0, atol=2e-3)
            continue
        corners = mesh.positions[mesh.triangles].astype(float)
        areas = np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)), axis=1)
        corners -= np.average(corners.mean(axis=1), axis=0, weights=areas)
        spreads = (np.square(corners).sum(axis=(1, 2)) + np.square(corners.sum(1)).sum(1)) / 12
        shape = areas.sum() / 2 / np.average(spreads, weights=areas)
        assert shape == pytest.approx(expected["shape"], rel=0.002), name
