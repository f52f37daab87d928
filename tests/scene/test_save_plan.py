"""Size and standing, through the command. `tests/formats/test_judges.py` asks other readers."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from tests.formats.threemf.building import MAIN, mesh_object, model, package
from tests.shapes import pyramid

UP = {"stl": "z", "3mf": "z", "obj": "y", "ply": "y", "off": "y", "glb": "y"}


def save(suffix, shape, unit="millimeter"):
    if suffix == "3mf":
        text = model(mesh_object(corners=shape.vertices, faces=shape.faces))
        Path("in.3mf").write_bytes(package(text.replace("millimeter", unit)))
    else:
        shape.export(f"in.{suffix}")


def corners(path):
    return np.unique(np.float32(trimesh.load_mesh(path).vertices).round(5), axis=0)


@pytest.mark.parametrize(
    ("source", "flags", "target", "up", "scale", "warned"),
    [
        ("glb", "", "3mf", "z", 1000, []),
        ("glb", "--save-unit cm", "3mf", "z", 100, []),
        ("glb", "--unit mm --up z", "3mf", "y", 1, []),
        ("glb", "--unit mm --save-up y", "3mf", "y", 1, ["--save-up"]),
        ("glb", "", "stl", "y", 1, ["--save-unit mm", "--save-up z"]),
        ("glb", "--save-unit m", "obj", "y", 1, []),
        ("glb", "--up z", "gltf", "y", 1, ["--save-up y"]),
        ("glb", "--unit cm", "glb", "y", 0.01, []),
        ("3mf", "", "glb", "y", 0.001, []),
        ("3mf inch", "", "gltf", "y", 0.0254, []),
        ("3mf micron", "--save-unit mm", "stl", "z", 0.001, []),
        ("3mf", "--unit m --up y", "glb", "z", 1, []),
        ("3mf", "--save-unit mm", "glb", "y", 1, ["1000 times"]),
        ("3mf", "", "stl", "z", 1, []),
        ("3mf inch", "", "stl", "z", 1, ["--save-unit mm"]),
        ("3mf foot", "--save-unit in --save-up y", "ply", "y", 12, []),
        ("3mf inch", "", "3mf", "z", 1, []),
        ("3mf inch", "--save-unit mm", "3mf", "z", 25.4, []),
        ("stl", "", "3mf", "z", 1, []),
        ("stl", "", "glb", "z", 1, ["--unit", "--save-up y"]),
        ("stl", "--unit mm --save-up y", "glb", "y", 0.001, []),
        ("stl", "--unit in", "3mf", "z", 25.4, []),
        ("stl", "--unit in --save-unit mm", "stl", "z", 25.4, []),
        ("stl", "--save-unit cm", "stl", "z", 1, ["--unit"]),
        ("obj", "", "ply", "y", 1, []),
        ("obj", "--up z", "off", "y", 1, []),
        ("obj", "", "stl", "y", 1, ["--save-up z"]),
        ("obj", "--save-up z", "stl", "z", 1, []),
        ("obj", "--unit m --save-unit cm --save-up z", "obj", "z", 100, []),
        ("ply", "--unit m --up z", "stl", "y", 1, ["--save-unit mm"]),
    ],
)
def test_the_saved_numbers_and_the_warnings(rodview, source, flags, target, up, scale, warned):
    source, *unit = source.split()
    shape = pyramid(UP[source])
    save(source, shape, *unit)
    result = rodview(f"export in.{source} {flags} --json -o out.{target}").json
    expected = pyramid(up, scale).vertices
    assert trimesh.transform_points(shape.vertices, result["matrix"]) == pytest.approx(expected)
    assert corners(f"out.{target}") == pytest.approx(np.unique(expected, axis=0), abs=1e-5)
    assert all(flag in line for flag, line in zip(warned, result["warnings"], strict=True))


@pytest.mark.parametrize(
    ("source", "flags", "declared"),
    [
        ("3mf", "--rotate z 90", "inch"),
        ("3mf", "--unit cm", "centimeter"),
        ("3mf", "--save-unit mm", "millimeter"),
        ("glb", "", "millimeter"),
        ("stl", "--unit mm --save-unit ft", "foot"),
    ],
)
def test_a_3mf_names_the_unit_of_its_numbers(rodview, source, flags, declared):
    save(source, pyramid(), "inch")
    rodview(f"export in.{source} {flags} -o out.3mf")
    with zipfile.ZipFile("out.3mf") as archive:
        assert f' unit="{declared}"' in archive.read(MAIN).decode()


@pytest.mark.parametrize(
    ("source", "scale", "target", "warns"),
    [
        ("obj", 0.001, "stl", True),
        ("obj", 0.03, "3mf", True),
        ("stl", 0.03, "3mf", False),
        ("stl", 100, "3mf", True),
        ("stl", 0.001, "stl", False),
    ],
)
def test_an_unlikely_size_for_a_print(rodview, source, scale, target, warns):
    save(source, pyramid("z", scale))
    assert ("--unit" in rodview(f"export in.{source} --up z -o out.{target}").err) == warns


@pytest.mark.parametrize(
    ("source", "flags", "target", "up", "scale"),
    [
        ("obj", "", "stl", 2, 1),
        ("obj", "--rotate y 30", "3mf", 2, 1),
        ("obj", "--up y", "stl", 1, 1),
        ("obj", "--up z", "stl", 2, 1),
        ("obj", "--save-up x", "stl", 0, 1),
        ("stl", "", "obj", 1, 1),
        ("stl", "--unit cm --pivot 5,6,7", "glb", 1, 0.01),
        ("glb", "", "3mf", 2, 1000),
        ("glb", "--up x", "3mf", 2, 1000),
        ("glb", "--save-unit cm", "stl", 2, 100),
    ],
)
def test_a_model_that_was_laid_flat_stands(rodview, source, flags, target, up, scale):
    shape = pyramid().apply_scale((1, 1, 1 / 7))
    shape.vertices = Rotation.from_rotvec([0.3, -0.5, 0.9]).apply(shape.vertices) + 9
    save(source, shape)
    rodview(f"export in.{source} --lay-flat {flags} --ground -o out.{target}")
    heights = np.sort(trimesh.load_mesh(f"out.{target}").vertices[:, up]) / scale
    assert heights == pytest.approx([0, 0, 0, 0, 10], abs=1e-4)


def test_a_turn_that_tips_it_after_laying_it_flat_is_the_users_own(rodview):
    save("obj", pyramid("y").apply_scale((1, 1 / 7, 1)))
    rodview("export in.obj --lay-flat --rotate x 90 --pivot origin -o out.stl")
    assert np.sort(corners("out.stl")[:, 2]) == pytest.approx([0, 0, 0, 0, 10], abs=1e-4)
