"""meshopt and KTX2, whose libraries run in a child process."""

import os
import struct
from pathlib import Path

import meshopt
import numpy as np
import pytest

from tests.formats.gltf.building import CORNERS, FACES, data_uri, single, textured
from tests.formats.ordeals import mutations, sound_or_refused
from viewer import MeshError, compare_images, load_mesh, render_image

KTX2 = b"\xabKTX 20\xbb\r\n\x1a\n"


def packed(name="EXT_meshopt_compression", change=lambda data: data, **details):
    gltf = single()
    data = change(bytes(meshopt.encode_gltf_buffer(np.float32(CORNERS), "ATTRIBUTES")))
    stored = gltf["bufferViews"][gltf.view(data)]
    extension = stored | {"byteStride": 12, "count": 8, "mode": "ATTRIBUTES"} | details
    gltf["bufferViews"][0] = {"buffer": 1, "byteLength": 96, "extensions": {name: extension}}
    gltf["buffers"] = [{"byteLength": len(gltf.binary)}, {"byteLength": 96}]
    gltf["extensionsUsed"] = gltf["extensionsRequired"] = [name]
    return gltf


@pytest.mark.parametrize("prefix", ["EXT", "KHR"])
def test_meshopt_under_both_names(tmp_path, prefix):
    mesh = packed(f"{prefix}_meshopt_compression").load(tmp_path)
    assert np.array_equal(mesh.positions[mesh.triangles], np.float32(CORNERS)[FACES])


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ({"change": lambda data: data[:-9]}, "damaged"),
        ({"count": 10**12}, "more than its data can hold"),
        ({"byteStride": 7}, "byteStride"),
        ({"mode": "OTHER"}, "mode"),
    ],
)
def test_flawed_meshopt_data(tmp_path, flaw, cause):
    with pytest.raises(MeshError, match=cause):
        packed(**flaw).load(tmp_path)


def test_mutated_meshopt_data(tmp_path):
    for seed in range(6):
        gltf = packed(change=lambda data, seed=seed: bytes(next(mutations(data, 1, seed))))
        mesh = sound_or_refused(tmp_path / "a.glb", gltf.glb())
        assert mesh is None or len(mesh.triangles) == 12


@pytest.mark.parametrize(
    ("side", "length", "cause"), [(4, 20, "not a KTX2"), (4, 200, "KTX2"), (1 << 20, 200, "limit")]
)
def test_a_flawed_ktx2_picture_leaves_the_model(tmp_path, side, length, cause):
    gltf = textured(data_uri((KTX2 + struct.pack("<8xII200x", side, side))[:length]))
    gltf["textures"] = [{"extensions": {"KHR_texture_basisu": {"source": 0}}}]
    mesh = gltf.load(tmp_path)
    assert (len(mesh.triangles), mesh.parts[0].material.texture) == (12, None)
    assert cause in mesh.warnings[0]


@pytest.mark.skipif(not os.environ.get("RODVIEW_MESHES"), reason="needs the public test meshes")
@pytest.mark.parametrize("packing", ["ktx2", "meshopt"])
def test_a_packed_public_model_looks_like_the_plain_one(ctx, packing):
    folder = Path(os.environ["RODVIEW_MESHES"]) / "materials"
    pictures = (
        render_image(
            load_mesh(folder / f"WaterBottle{end}.glb"), size=(160, 120), lighting="studio"
        )
        for end in ("", f"_{packing}")
    )
    assert compare_images(*pictures, tolerance=0.2)
