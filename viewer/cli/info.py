"""`rodview info`: what was read from a model."""

from argparse import Namespace
from typing import Any

from viewer.cli.arguments import Parser
from viewer.cli.console import SUCCESS, print_json, print_table
from viewer.formats.load import load_mesh
from viewer.geometry.weld import weld
from viewer.resources import model_path


def parser() -> Parser:
    parser = Parser("info", "Say what was read from a model.", "MODEL")
    parser.add_argument("model", metavar="MODEL")
    parser.add_json()
    return parser


def run(args: Namespace) -> int:
    mesh = load_mesh(model_path(args.model))
    materials = {part.material for part in mesh.parts if part.material}
    fields: dict[str, Any] = {
        "format": mesh.format,
        "vertices": len(weld(mesh.positions)[0]),  # a seam's copies count once
        "triangles": len(mesh.triangles),
        "points": len(mesh.points),
        "area": mesh.area,
        "bounds": mesh.bounds.tolist(),
        "materials": len(materials),
        "textures": len({id(m.texture.pixels) for m in materials if m.texture}),
        "colors": mesh.colors is not None,
        "normals": mesh.normals is not None,
        "warnings": list(mesh.warnings),
    }
    if args.json:
        print_json(fields)
        return SUCCESS

    low, high = mesh.bounds
    digits = 7 if mesh.positions.itemsize == 4 else 12
    rows = [(name, f"{fields[name]:,}") for name in ("vertices", "triangles", "points")]
    rows.append(("area", f"{mesh.area:.7g}"))
    for name, corner in (("min", low), ("max", high), ("size", high - low)):
        rows.append((name, ", ".join(f"{n:z.{digits}g}" for n in corner)))
    rows += [(name, str(fields[name])) for name in ("materials", "textures")]
    rows += [(name, "yes" if fields[name] else "no") for name in ("colors", "normals")]
    print_table([("format", mesh.format), *rows, *(("warning", w) for w in mesh.warnings)])
    return SUCCESS
