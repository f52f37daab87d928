import re
import zipfile

import numpy as np
import pytest
import trimesh

from tests.formats.known_box import (
    CORNERS,
    FACES,
    POSE,
    VOLUME,
    assert_same_triangles,
    corners_of,
    posed,
)
from tests.formats.threemf.building import MAIN, load, mesh_object, model, rich
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh
from viewer.formats.threemf import archive
from viewer.mesh.material import Material
from viewer.mesh.mesh import Mesh, Part


def parts_of(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def test_only_the_items_transforms_change(tmp_path):
    mesh = load(tmp_path, *rich())
    assert save_mesh(mesh, tmp_path / "out.3mf", POSE) == ()
    before, after = parts_of(mesh.path), parts_of(tmp_path / "out.3mf")
    for parts in (before, after):
        parts[MAIN] = re.sub(rb'(<item [^>]*?) transform="[^"]*"', rb"\1", parts[MAIN])
    assert list(after.items()) == list(before.items())
    expected = posed(trimesh.load_mesh(mesh.path).triangles)
    assert_same_triangles(trimesh.load_mesh(tmp_path / "out.3mf").triangles, expected, 1e-12)


@pytest.mark.parametrize(
    "item",
    [
        "<item transform = '1 0 0 0 1 0 0 0 1 0 0 0'\n objectid='1' ></item>",
        '<!-- <item objectid="1"/> --><item partnumber="é > transform=\'1\'" objectid="1"/>',
        '<item x:transform="mine" objectid="1" transform=""/>',
    ],
)
@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1252"])
@pytest.mark.parametrize("block_bytes", [61, 1 << 19])
def test_item_in_any_spelling_is_found(tmp_path, monkeypatch, item, encoding, block_bytes):
    monkeypatch.setattr(archive, "_BLOCK_BYTES", block_bytes)
    long_enough_to_skip = mesh_object(corners=np.tile(CORNERS, (30, 1)))
    text = model(long_enough_to_skip, item).replace("UTF-8", encoding)
    save_mesh(load(tmp_path, text.encode(encoding)), tmp_path / "out.3mf", POSE)
    assert_same_triangles(corners_of(load_mesh(tmp_path / "out.3mf")), posed(CORNERS[FACES]))
    assert parts_of(tmp_path / "out.3mf")[MAIN].decode(encoding).startswith(text.partition("<b")[0])


def test_signed_package_warns(tmp_path):
    mesh = load(tmp_path, model(), {"package/signature.psdsxs": "<Signature/>"})
    assert "signature" in save_mesh(mesh, tmp_path / "out.3mf", POSE)[0]


def test_another_format_names_the_settings(tmp_path):
    mesh = load(tmp_path, model(), {"Metadata/print.config": ""})
    (warning,) = save_mesh(mesh, tmp_path / "out.stl", POSE)
    assert "slicer settings" in warning


def test_new_file_is_closed_for_slicers(tmp_path):
    soup = Mesh(CORNERS[FACES].reshape(-1, 3), np.arange(36, dtype=np.uint32).reshape(-1, 3))
    assert save_mesh(soup, tmp_path / "out.3mf", POSE) == ()
    other = trimesh.load_mesh(tmp_path / "out.3mf", process=False)
    assert other.is_watertight and other.volume == pytest.approx(VOLUME)


def test_degenerate_triangles_are_left_out_with_a_warning(tmp_path):
    mesh = Mesh(CORNERS, np.vstack([FACES, np.uint32([[1, 1, 2]])]))
    assert "two corners in one place" in save_mesh(mesh, tmp_path / "out.3mf", POSE)[0]
    assert len(trimesh.load_mesh(tmp_path / "out.3mf", process=False).faces) == 12


def test_point_cloud_is_refused(tmp_path):
    cloud = Mesh(CORNERS, FACES[:0], np.arange(8, dtype=np.uint32))
    with pytest.raises(MeshError, match="can't hold a point cloud"):
        save_mesh(cloud, tmp_path / "out.3mf", POSE)
    assert not list(tmp_path.iterdir())


def test_material_name_is_escaped(tmp_path):
    mesh = Mesh(CORNERS, FACES, parts=(Part(0, 12, Material('<a & "b">\x01')),))
    save_mesh(mesh, tmp_path / "out.3mf", POSE)
    assert load_mesh(tmp_path / "out.3mf").parts[0].material.name == '<a & "b">?'
