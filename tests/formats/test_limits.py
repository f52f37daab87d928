"""Small files that ask for too much are refused by a process that has no memory to spare."""

import struct
import sys
import zlib

import numpy as np
import pytest

from tests.formats.gltf.building import data_uri, instanced, single, textured
from tests.formats.known_box import CORNERS, FACES, png
from tests.formats.ordeals import run_python
from tests.formats.threemf.building import group_object, mesh_object, model, package

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")

LOAD_WITHIN_100_MB = """
import resource, sys
import numpy, PIL.Image, viewer.formats.gltf, viewer.formats.threemf
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
numpy.ones((300, 300)) @ numpy.ones((300, 300))  # BLAS reserves its buffers on first use
cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + (100 << 20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print("opened:", *load_mesh(path).warnings)
    except MeshError as error:
        print("refused:", error)
"""


def nested_nodes(levels, copies):
    gltf = single()
    for _ in range(levels):
        below = len(gltf["nodes"]) - 1
        gltf.add("nodes", children=[gltf.add("nodes", children=[below]) for _ in range(copies)])
    gltf["scenes"] = [{"nodes": [len(gltf["nodes"]) - 1]}]
    return gltf.glb()


def nested_components(levels, copies, **box):
    groups = (group_object(n + 1, *[f'objectid="{n}"'] * copies) for n in range(1, levels + 1))
    return package(model(mesh_object(**box) + "".join(groups), f'<item objectid="{levels + 1}"/>'))


def many_instanced_nodes():
    gltf = instanced(5_000_000)
    gltf.root(**gltf["nodes"][0])
    gltf.root(**gltf["nodes"][0])
    return gltf.glb()


def sparse_accessor(gltf, count):
    return gltf.describe(np.float32(CORNERS), count=count, sparse=gltf.sparse([0], [[1, 1, 1]]))


def sparse_attribute(name, count):
    gltf = single()
    gltf.primitive["attributes"][name] = sparse_accessor(gltf, count)
    return gltf.glb()


def shared_sparse_positions():
    gltf = single()
    for _ in range(2):
        primitive = gltf.primitive | {"attributes": {"POSITION": sparse_accessor(gltf, 2 * 10**8)}}
        gltf["meshes"][0]["primitives"] += [primitive, primitive]
    return gltf.glb()


def repeated_points():
    gltf = single(CORNERS, np.zeros(10**6), mode=0)
    gltf["meshes"][0]["primitives"] *= 301
    return gltf.glb()


def huge_texture(width, height):
    data = bytearray(png())
    data[16:24] = struct.pack(">II", width, height)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    return textured(data_uri(data)).glb()


def zip_bomb():
    data = bytearray(package(model(), {f"filler{n}": "x" for n in range(3)}))
    at = len(data)
    for _ in range(3):
        at = data.rfind(b"PK\1\2", 0, at)
        struct.pack_into("<I", data, at + 24, 3 << 30)  # the entry's unpacked size
    return data


CASES = {
    "triangles.glb": (lambda: instanced(9_000_000).glb(), "108,000,000 triangles; the limit"),
    "instances.glb": (many_instanced_nodes, "instances; the limit"),
    "doubling.glb": (lambda: nested_nodes(100, 2), "instances; the limit"),
    "deep.glb": (lambda: nested_nodes(600, 1), "nested deeper than the limit"),
    "positions.glb": (lambda: sparse_attribute("POSITION", 10**12), "vertices; the limit"),
    "normals.glb": (lambda: sparse_attribute("NORMAL", 2 * 10**8), "values for 8 vertices"),
    "shared.glb": (shared_sparse_positions, "vertices; the limit"),
    "points.glb": (repeated_points, "vertices; the limit"),
    "wide.glb": (lambda: huge_texture(16_385, 8000), "limit is 16,384 a side"),
    "vast.glb": (lambda: huge_texture(10**6, 10**6), "limit is 16,384 a side"),
    "triangles.3mf": (
        lambda: nested_components(3, 100, faces=np.tile(FACES, (10, 1))),
        "120,000,000 triangles; the limit",
    ),
    "vertices.3mf": (
        lambda: nested_components(3, 100, corners=np.tile(CORNERS, (50, 1))),
        "400,000,000 vertices; the limit",
    ),
    "doubling.3mf": (lambda: nested_components(100, 2), "instances; the limit"),
    "deep.3mf": (lambda: nested_components(1100, 1), "nested deeper than the limit"),
    "elements.3mf": (lambda: package(model("<x:a>" * 10**6)), "nested deeper than the limit"),
    "bomb.3mf": (zip_bomb, "the limit is 8 GiB"),
    "long.stl": (None, "the limit is 8 GiB"),
    "lawful.glb": (lambda: instanced(8_000_000).glb(), "not enough memory"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in CASES.items():
        with (folder / name).open("wb") as file:
            file.write(make()) if make else file.truncate(9 << 30)  # a hole takes no room
    result = run_python(LOAD_WITHIN_100_MB, *(folder / name for name in CASES))
    (folder / "long.stl").unlink()
    assert result.returncode == 0, result.stderr
    return dict(zip(CASES, result.stdout.splitlines(), strict=True))


@pytest.mark.parametrize("name", CASES)
def test_refused_before_allocating(outcomes, name):
    only_a_texture = "a side" in CASES[name][1]
    assert outcomes[name].startswith("opened" if only_a_texture else "refused")
    assert CASES[name][1] in outcomes[name]
