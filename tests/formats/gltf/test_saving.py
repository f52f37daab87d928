import json
import shutil
import struct

import DracoPy
import numpy as np
import pytest
import trimesh

from tests.formats.gltf.building import chunk, draco, rich, single, textured
from tests.formats.known_box import (
    CORNERS,
    FACES,
    PIXELS,
    POSE,
    assert_same_triangles,
    corners_of,
    png,
    posed,
)
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh
from viewer.mesh.mesh import Mesh


def resaved(source, path, matrix=POSE):
    path.parent.mkdir(exist_ok=True)
    assert save_mesh(load_mesh(source), path, matrix) == ()
    return path


def opened(path):
    """A GLB's document, and all the bytes after it."""
    data = path.read_bytes()
    total, length = struct.unpack_from("<II", data, 8)
    assert total == len(data) and length % 4 == 0
    return json.loads(data[20 : 20 + length]), data[20 + length :]


def test_only_a_root_node_is_added(tmp_path):
    source = tmp_path / "rich.glb"
    source.write_bytes(rich().glb(tail=chunk(b"ACME", b"data")))
    before, binary = opened(source)
    after, saved_binary = opened(resaved(source, tmp_path / "out.glb"))
    root = after["nodes"].pop()
    assert root["matrix"] == POSE.T.ravel().tolist()
    assert after["scenes"] == [{"nodes": [len(after["nodes"])]}]
    after["scenes"][0]["nodes"] = root["children"]
    assert (after, saved_binary) == (before, binary)


def test_saving_again_updates_that_node(tmp_path):
    once = resaved(single().save(tmp_path / "box.glb"), tmp_path / "once.glb")
    twice = resaved(once, tmp_path / "twice.glb")
    assert len(opened(twice)[0]["nodes"]) == 2
    assert_same_triangles(trimesh.load_mesh(twice).triangles, posed(posed(CORNERS[FACES])))


def test_every_scene_turns_and_no_node_gets_two_parents(tmp_path):
    gltf = single()
    gltf.add("scenes", nodes=[0, gltf.add("nodes", mesh=0)])
    document, _ = opened(resaved(gltf.save(tmp_path / "box.glb"), tmp_path / "out.glb"))
    nodes = document["nodes"]
    below = [[c for n in s["nodes"] for c in nodes[n]["children"]] for s in document["scenes"]]
    assert below == [[0], [0, 1]]
    assert sorted(child for node in nodes for child in node.get("children", [])) == [0, 1]


@pytest.mark.parametrize("absent", [["scene", "scenes"], ["scene", "scenes", "nodes"]])
def test_file_without_a_scene_turns(tmp_path, absent):
    gltf = single()
    for key in absent:
        del gltf[key]
    path = resaved(gltf.save(tmp_path / "box.glb"), tmp_path / "out.glb")
    assert_same_triangles(trimesh.load_mesh(path).triangles, posed(CORNERS[FACES]))


def test_draco_stays_compressed(tmp_path):
    source = draco(DracoPy.encode(CORNERS, FACES)).save(tmp_path / "box.glb")
    path = resaved(source, tmp_path / "out.glb")
    assert opened(path)[1] == opened(source)[1]
    assert_same_triangles(corners_of(load_mesh(path)), posed(CORNERS[FACES]), 1e-3)


@pytest.mark.parametrize("source", ["box.gltf", "box.glb"])
@pytest.mark.parametrize("target", ["out.gltf", "out.glb"])
def test_new_folder_needs_nothing_from_the_old(tmp_path, source, target):
    gltf = textured("maps/old%20wood.png")
    gltf.save(tmp_path / "old" / source, "box.bin")
    (tmp_path / "old/box.bin").write_bytes(gltf.binary)
    (tmp_path / "old/maps").mkdir()
    (tmp_path / "old/maps/old wood.png").write_bytes(png())
    path = resaved(tmp_path / "old" / source, tmp_path / "new" / target)
    shutil.rmtree(tmp_path / "old")
    other = trimesh.load_mesh(path)
    assert_same_triangles(other.triangles, posed(CORNERS[FACES]))
    assert np.array(other.visual.material.baseColorTexture).tolist() == PIXELS.tolist()


def test_same_folder_shares_the_side_files(tmp_path):
    gltf = textured("wood.png")
    (tmp_path / "box.bin").write_bytes(gltf.binary)
    (tmp_path / "wood.png").write_bytes(png())
    resaved(gltf.save(tmp_path / "box.gltf", "box.bin"), tmp_path / "out.gltf")
    assert {p.name for p in tmp_path.iterdir()} == {"box.gltf", "box.bin", "wood.png", "out.gltf"}


@pytest.mark.parametrize("target", ["out.gltf", "out.glb"])
@pytest.mark.parametrize("kind", ["buffers", "images"])
def test_private_file_is_never_copied_into_the_result(tmp_path, kind, target):
    (tmp_path / "diary").write_bytes(b"SECRET")
    document = json.loads(single().text())
    document.setdefault(kind, []).append({"uri": "../diary", "byteLength": 6})
    source = tmp_path / "old" / "box.gltf"
    source.parent.mkdir()
    source.write_text(json.dumps(document))
    try:
        resaved(source, tmp_path / "new" / target)
    except MeshError as error:
        assert "outside the model's folder" in str(error)
    assert not any(b"SECRET" in path.read_bytes() for path in (tmp_path / "new").iterdir())


def test_another_format_names_what_only_gltf_keeps(tmp_path):
    warnings = " ".join(save_mesh(rich().load(tmp_path), tmp_path / "out.obj", POSE))
    assert all(name in warnings for name in ("animation", "cameras", "normal maps", "nodes"))


def test_new_file_declares_its_bounds_and_unit_normals(tmp_path):
    mesh = Mesh(CORNERS, FACES, normals=np.float32([[0, 0, 5]] * 8))
    save_mesh(mesh, tmp_path / "out.glb", POSE)
    document, _ = opened(tmp_path / "out.glb")
    accessor = document["accessors"][0]
    np.testing.assert_allclose(accessor["min"], posed(CORNERS).min(axis=0), atol=1e-6)
    np.testing.assert_allclose(accessor["max"], posed(CORNERS).max(axis=0), atol=1e-6)
    (other,) = trimesh.load(tmp_path / "out.glb", process=False).geometry.values()
    np.testing.assert_allclose(other.vertex_normals, [POSE[:3, 2]] * 8, atol=1e-6)


@pytest.mark.parametrize("target", ["out.gltf", "out.glb"])
def test_the_side_files_of_extensions_come_along(tmp_path, target):
    gltf = single()
    gltf["extensions"] = {
        "EXT_lights_ies": {"lights": [{"uri": "lamps/desk%20lamp.ies"}]},
        "EXT_structural_metadata": {"schemaUri": "schema.json"},
    }
    gltf["extensionsUsed"] = list(gltf["extensions"])
    gltf["extras"] = {"uri": "notes.txt"}
    source = gltf.save(tmp_path / "old/box.gltf")
    (tmp_path / "old/lamps").mkdir()
    for name in "lamps/desk lamp.ies", "schema.json", "notes.txt":
        (tmp_path / "old" / name).write_text(name)
    path = resaved(source, tmp_path / "new" / target)
    document = opened(path)[0] if target == "out.glb" else json.loads(path.read_text())
    lights, metadata = document["extensions"].values()
    assert path.with_name(lights["lights"][0]["uri"]).read_text() == "lamps/desk lamp.ies"
    assert path.with_name(metadata["schemaUri"]).read_text() == "schema.json"
    assert not path.with_name("notes.txt").exists()
