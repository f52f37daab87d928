"""glTF files put together by hand, as the specification lays them out."""

import base64
import json
import struct

import numpy as np

from tests.formats.known_box import CORNERS, FACES, png
from viewer.formats.load import load_mesh

_CODES = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125}
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
# The middles of the four texels of `PIXELS`, in reading order, twice over.
UVS = np.float32([[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]] * 2)


class Gltf(dict):
    """The JSON document, and the bytes of its one buffer."""

    def __init__(self):
        super().__init__(asset={"version": "2.0"}, scene=0, scenes=[{"nodes": []}])
        self.binary = b""

    @property
    def primitive(self):
        return self["meshes"][0]["primitives"][0]

    def add(self, kind, **entry):
        self.setdefault(kind, []).append(entry)
        return len(self[kind]) - 1

    def view(self, data, **details):
        start = len(self.binary)
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data), **details)

    def describe(self, values, **details):
        """An accessor of the shape and type of `values`, without their data."""
        kind = _TYPES[values.shape[1] if values.ndim > 1 else 1]
        code = _CODES.get(values.dtype.name, 5126)
        entry = {"componentType": code, "type": kind, "count": len(values)}
        return self.add("accessors", **entry | details)

    def accessor(self, values, **details):
        return self.describe(values, bufferView=self.view(values.tobytes()), **details)

    def mesh(self, positions=CORNERS, indices=FACES, **details):
        primitive = {"attributes": {"POSITION": self.accessor(np.float32(positions))}, **details}
        if indices is not None:
            primitive["indices"] = self.accessor(np.uint16(indices).ravel())
        return self.add("meshes", primitives=[primitive])

    def root(self, **node):
        self["scenes"][0]["nodes"].append(self.add("nodes", **node))

    def attribute(self, name, values, **details):
        self.primitive["attributes"][name] = self.accessor(values, **details)
        return self

    def material(self, **material):
        self.primitive["material"] = self.add("materials", **material)
        return self

    def sparse(self, rows, values):
        return {
            "count": len(rows),
            "indices": {"bufferView": self.view(np.uint8(rows).tobytes()), "componentType": 5121},
            "values": {"bufferView": self.view(np.float32(values).tobytes())},
        }

    def text(self, uri=None):
        uri = uri or data_uri(self.binary)
        buffers = [{"byteLength": len(self.binary), "uri": uri}]
        return json.dumps({"buffers": buffers, **self}, ensure_ascii=False)

    def glb(self, tail=b""):
        text = json.dumps({"buffers": [{"byteLength": len(self.binary)}], **self}).encode()
        body = chunk(b"JSON", text + b" " * (-len(text) % 4)) + chunk(b"BIN\0", self.binary) + tail
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def save(self, path, uri=None):
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(self.glb() if path.suffix == ".glb" else self.text(uri).encode())
        return path

    def load(self, folder):
        return load_mesh(self.save(folder / "model.glb"))


def chunk(kind, content):
    return struct.pack("<I4s", len(content), kind) + content


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def single(positions=CORNERS, indices=FACES, node=None, **details):
    """One mesh, by default the box, on one node."""
    gltf = Gltf()
    gltf.root(mesh=gltf.mesh(positions, indices, **details), **node or {})
    return gltf


def textured(uri=None, **reference):
    gltf = single().attribute("TEXCOORD_0", UVS)
    image = {"uri": uri} if uri else {"bufferView": gltf.view(png()), "mimeType": "image/png"}
    texture = gltf.add("textures", source=gltf.add("images", **image))
    return gltf.material(pbrMetallicRoughness={"baseColorTexture": {"index": texture, **reference}})


def instanced(count, **attributes):
    """The box drawn `count` times. With no attributes, that takes no bytes."""
    gltf = single()
    numbers = {name: gltf.accessor(np.float32(values)) for name, values in attributes.items()}
    numbers = numbers or {"TRANSLATION": gltf.describe(np.float32(CORNERS), count=count)}
    gltf["nodes"][0]["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": numbers}}
    return gltf


def draco(data):
    """The box, with `data` as its compressed form."""
    gltf = Gltf()
    extension = {"bufferView": gltf.view(data), "attributes": {"POSITION": 0}}
    primitive = {
        "attributes": {"POSITION": gltf.describe(np.float32(CORNERS))},
        "indices": gltf.describe(FACES.ravel()),
        "extensions": {"KHR_draco_mesh_compression": extension},
    }
    gltf.root(mesh=gltf.add("meshes", primitives=[primitive]))
    gltf["extensionsRequired"] = ["KHR_draco_mesh_compression"]
    return gltf


def rich():
    """A file that uses most of what the reader knows, and some of what it passes over."""
    transform = {"offset": [0, 0], "rotation": 0, "scale": [1, 1], "texCoord": 0}
    gltf = textured(extensions={"KHR_texture_transform": transform})
    gltf.attribute("NORMAL", np.float32(CORNERS - 1))
    gltf.attribute("COLOR_0", np.full((8, 4), 200, np.uint8), normalized=True)
    gltf["textures"][0]["sampler"] = gltf.add("samplers", wrapS=33071, magFilter=9728)
    gltf["materials"][0] |= {"name": "paint", "alphaMode": "MASK", "normalTexture": {"index": 0}}
    gltf["accessors"][0]["sparse"] = gltf.sparse([7], [[2, 3, 4]])
    copies = {"attributes": {"TRANSLATION": gltf.accessor(np.float32([[0, 0, 0], [0, 9, 0]]))}}
    strip = gltf.add(
        "nodes",
        mesh=gltf.mesh(CORNERS[:4], None, mode=5),
        matrix=np.diag([-1, 1, 1, 1]).ravel().tolist(),
        extensions={"EXT_mesh_gpu_instancing": copies},
    )
    gltf.root(children=[strip], translation=[5, 0, 0], rotation=[0, 0.6, 0, 0.8], scale=[1, 2, 1])
    gltf.add("cameras", type="perspective", perspective={"yfov": 1, "znear": 0.1})
    gltf.add("animations", channels=[], samplers=[])
    gltf["extras"] = {"author": "Zoë"}
    return gltf
