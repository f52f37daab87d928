"""FBX files around the known box, as text or binary. A record is (name, values, *children)."""

import base64
import struct

import numpy as np

from tests.formats.known_box import CORNERS, QUADS, SIZE


class Id(int):
    pass


def properties(**values):
    def record(name, value):
        if isinstance(value, tuple):
            return "P", [name.replace("_", " "), "Vector3D", "", "", *map(float, value)]
        return "P", [name, "int" if isinstance(value, int) else "double", "", "", value]

    return "Properties70", [], *(record(*pair) for pair in values.items())


def layer(kind, *records):
    mapping = "AllSame" if kind == "Material" else "ByVertice"
    reference = "IndexToDirect" if kind == "Material" else "Direct"
    head = ("MappingInformationType", [mapping]), ("ReferenceInformationType", [reference])
    element = "LayerElement", [], ("Type", [f"LayerElement{kind}"]), ("TypedIndex", [0])
    return (f"LayerElement{kind}", [0], *head, *records), element


def scene(settings=None, node=None, picture=None, content=b"", objects=(), links=(), name="box"):
    corners = np.array(QUADS, np.int32)
    corners[:, -1] ^= -1
    uvs, uv_link = layer("UV", ("UV", [(0.25 + CORNERS[:, :2] / SIZE[:2] / 2).ravel()]))
    paints, paint_link = layer("Material", ("Materials", [np.zeros(1, np.int32)]))
    shape = ("Vertices", [CORNERS.ravel()]), ("PolygonVertexIndex", [corners.ravel()])
    shape += uvs, paints, ("Layer", [0], uv_link, paint_link)
    objects = [
        ("Geometry", [Id(1), ("Geometry", name), "Mesh"], *shape),
        ("Model", [Id(2), ("Model", name), "Mesh"], ("Version", [232]), properties(**node or {})),
        ("Material", [Id(3), ("Material", "paint"), ""], properties(DiffuseColor=(1, 0.5, 0))),
        *objects,
    ]
    links = [(1, 2), (2, 0), (3, 2), *links]
    if picture:
        named = "RelativeFilename", [picture]
        objects.append(("Texture", [Id(4), ("Texture", "map"), ""], named))
        links.append((4, 3, "DiffuseColor"))
        if content:
            objects.append(
                ("Video", [Id(5), ("Video", "map"), "Clip"], named, ("Content", [content]))
            )
            links.append((5, 4))
    joined = [("C", ["OP" if rest else "OO", Id(a), Id(b), *rest]) for a, b, *rest in links]
    return [
        ("FBXHeaderExtension", [], ("FBXVersion", [7400])),
        ("GlobalSettings", [], properties(**{"UnitScaleFactor": 1.0, **(settings or {})})),
        ("Objects", [], *objects),
        ("Connections", [], *joined),
    ]


def as_text(records):
    def value(item):
        if isinstance(item, np.ndarray):
            return f"*{len(item)} {{\na: {','.join(map(str, item.tolist()))}\n}}"
        if isinstance(item, bytes):
            return f',\n"{base64.b64encode(item).decode()}"'
        if isinstance(item, tuple):
            item = "::".join(item)
        return f'"{item}"' if isinstance(item, str) else str(item)

    def lines(name, values, *children):
        inner = f" {{\n{''.join(lines(*child) for child in children)}}}" if children else ""
        return f"{name}: {', '.join(map(value, values))}{inner}\n"

    text = "; FBX 7.4.0 project file\n" + "".join(lines(*record) for record in records)
    return text.encode(errors="surrogateescape")


def as_binary(records):
    def value(item):
        if isinstance(item, np.ndarray):
            kind = b"d" if item.dtype == float else b"i"
            return kind + struct.pack("<III", len(item), 0, item.nbytes) + item.tobytes()
        if isinstance(item, bytes):
            return b"R" + struct.pack("<I", len(item)) + item
        if isinstance(item, tuple | str):
            text = item if isinstance(item, str) else "\0\1".join(item[::-1])
            return b"S" + value(text.encode(errors="surrogateescape"))[1:]
        kind, code = {Id: (b"L", "<q"), int: (b"I", "<i"), float: (b"D", "<d")}[type(item)]
        return kind + struct.pack(code, item)

    def add(name, values, *children):
        start, packed = len(data), b"".join(map(value, values))
        data.extend(struct.pack("<IIIB", 0, len(values), len(packed), len(name)))
        data.extend(name.encode() + packed)
        for child in children:
            add(*child)
        data.extend(bytes(13 * bool(children)))
        struct.pack_into("<I", data, start, len(data))

    data = bytearray(b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", 7400))
    for record in records:
        add(*record)
    return bytes(data + bytes(13))
