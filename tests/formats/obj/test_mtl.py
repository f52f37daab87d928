import os

import numpy as np
import pytest
import trimesh

from tests.formats.common.text.shapes import at_corners, obj, opened, png, put, saved
from tests.formats.known_box import BLUE, GREEN, RED, WHITE
from viewer.formats.load import load_mesh

GEOMETRY = obj(faces=[]) + "vt 0.25 0.5\n"
FACE = "f 1/1 2/1 3/1\n"


def model(library="box.mtl", material="skin"):
    return f"mtllib {library}\n{GEOMETRY}usemtl {material}\n{FACE}"


def with_statements(folder, statements):
    put(folder / "red.png", png([RED]))
    put(folder / "box.mtl", f"newmtl skin\n{statements}\n")
    return opened(folder / "box.obj", model())


def only_material(mesh):
    assert mesh.warnings == ()
    (part,) = mesh.parts
    return part.material


def assert_red_texture(mesh):
    np.testing.assert_array_equal(only_material(mesh).texture.pixels, [[RED]])


@pytest.mark.parametrize(
    ("statements", "color"),
    [
        ("Kd 1 0.5 0", (1, 0.5, 0, 1)),
        ("\tKD\t1,0  0,5 0,0 # orange", (1, 0.5, 0, 1)),
        ("Kd 255 51 0", (1, 0.2, 0, 1)),
        ("Kd 0.5", (0.5, 0.5, 0.5, 1)),
        ("Kd 1 0 0\nd 0.25", (1, 0, 0, 0.25)),
        ("Kd 1 0 0\nd -halo 0.25", (1, 0, 0, 0.25)),
        ("Kd 1 0 0\nTr 0.25", (1, 0, 0, 0.75)),
        ("Kd 1 0 0\nd 1\nTr 0.25", (1, 0, 0, 1)),
        ("Kd 1 0 0\nTr 1", (1, 0, 0, 1)),
        ("Kd 1 0 0\nd 0", (1, 0, 0, 1)),
        ("Kd 0 0 0\nmap_Kd red.png", (1, 1, 1, 1)),
        ("Kd 0.64 0.64 0.64\nmap_Kd red.png", (1, 1, 1, 1)),
        ("Kd 1 0.5 0\nmap_Kd red.png", (1, 0.5, 0, 1)),
    ],
)
def test_colour_and_alpha(tmp_path, statements, color):
    material = only_material(with_statements(tmp_path, statements))
    assert material.color == pytest.approx(color)
    assert material.alpha_mode == ("blend" if color[3] < 1 else "opaque")


def test_each_material_gets_its_faces(tmp_path):
    put(tmp_path / "a.mtl", "newmtl red\nKd 1 0 0\n")
    put(tmp_path / "b.mtl", "newmtl Red\nKd 0 0 1\n")
    faces = "f 1 2 3\nusemtl red\nf 2 3 4\nusemtl Red\nf 1 5 7 3\nusemtl red\nf 3 4 5\n"
    mesh = opened(tmp_path / "box.obj", f"mtllib a.mtl b.mtl\n{GEOMETRY}{faces}")
    found = {
        part.material and part.material.color: mesh.triangles[part.start : part.stop].tolist()
        for part in mesh.parts
    }
    assert found == {
        None: [[0, 1, 2]],
        (1, 0, 0, 1): [[1, 2, 3], [2, 3, 4]],
        (0, 0, 1, 1): [[0, 4, 5], [0, 5, 2]],  # vertex 6 is unused, and left out
    }


@pytest.mark.parametrize(
    ("defined", "used"),
    [
        ("old brass", "old brass"),
        ("old brass", '"old brass"'),
        ("Old  Brass", "old\tbrass"),
        ("Material #25", "Material #25"),
        ("brass", "brass # shiny"),
        ("wood\\oak\\", "wood\\oak\\"),
        ("", ""),
    ],
)
def test_material_names(tmp_path, defined, used):
    put(tmp_path / "box.mtl", f"newmtl Material #24\nKd 0 1 0\nnewmtl {defined}\nKd 1 0 0\n")
    assert only_material(opened(tmp_path / "box.obj", model(material=used))).color == (1, 0, 0, 1)


NAMES = [
    ("my file.*", "my file.*"),
    ("my file.*", '"my file.*"'),
    ("my file.*", "my file.* # a comment"),
    ("My File.*", "MY FILE.*"),
    ("it's #1.*", "it's #1.*"),
    ("Sub Folder/file.*", ".\\sub folder\\file.*"),
    ("file.*", "C:\\Users\\Ann\\file.*"),
    ("file.*", "/home/ann/file.*"),
    ("file.*", "\\\\server\\share\\file.*"),
]


@pytest.mark.parametrize(("actual", "written"), NAMES)
def test_file_names_are_found_here_and_from_a_new_folder(tmp_path, actual, written):
    old = tmp_path / "old"
    put(old / actual.replace("*", "png"), png([RED]))
    put(old / actual.replace("*", "mtl"), f"newmtl skin\nmap_Kd {written.replace('*', 'png')}\n")
    assert_red_texture(opened(old / "box.obj", model(written.replace("*", "mtl"))))

    assert saved(old / "box.obj", tmp_path / "new" / "box.obj") == ()
    old.rename(tmp_path / "gone")
    assert_red_texture(load_mesh(tmp_path / "new" / "box.obj"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "utf-8-sig"),
        ("Größe", "utf-16"),
        ("Größe à", "cp1252"),
        ("дерево", "cp1251"),
        ("木の表", "cp932"),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings(tmp_path, name, encoding, line_end):
    def encoded(text):
        return text.replace("\n", line_end).encode(encoding)

    put(tmp_path / f"{name}.png", png([RED]))
    put(tmp_path / f"{name}.mtl", encoded(f"newmtl {name}\nmap_Kd {name}.png\n"))
    assert_red_texture(opened(tmp_path / "box.obj", encoded(model(f"{name}.mtl", name))))
    saved(tmp_path / "box.obj", tmp_path / "new" / "box.obj")
    assert_red_texture(load_mesh(tmp_path / "new" / "box.obj"))


def test_map_options(tmp_path):
    options = "-blendu on -bm 1 -mm 0 1 -s 2 0.5 1 -o 0.25 0.125 -clamp on"
    mesh = with_statements(tmp_path, f"map_Kd {options} red.png")
    assert_red_texture(mesh)
    assert only_material(mesh).texture.wrap == ("clamp", "clamp")
    np.testing.assert_array_equal(at_corners(mesh, mesh.uvs), [[(0.75, 1 - 0.375)] * 3])


def test_an_opacity_map_is_shared_by_the_materials_that_name_it(tmp_path):
    put(tmp_path / "leaf.png", png([GREEN, GREEN]))
    put(tmp_path / "mask.png", png([WHITE, (0, 0, 0, 255)]))
    maps = "map_Kd leaf.png\nmap_d mask.png\n"
    put(tmp_path / "box.mtl", f"newmtl skin\n{maps}newmtl other\n{maps}")
    mesh = opened(tmp_path / "box.obj", f"{model()}usemtl other\n{FACE}")
    first, second = (part.material for part in mesh.parts)
    assert first.alpha_mode == "mask"
    assert first.texture is second.texture
    np.testing.assert_array_equal(first.texture.pixels, [[GREEN, (0, 255, 0, 0)]])


def test_a_grey_material_does_not_dim_vertex_colours(tmp_path):
    put(tmp_path / "box.mtl", "newmtl skin\nKd 0.4 0.4 0.4\n")
    text = "mtllib box.mtl\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nusemtl skin\nf 1 2 3\n"
    mesh = opened(tmp_path / "box.obj", text)
    assert only_material(mesh).color == (1, 1, 1, 1)
    np.testing.assert_array_equal(mesh.colors, [RED, GREEN, BLUE])


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("Kd 0 0 0\nmap_Kd gone.png", "the texture gone.png was not found"),
        ("map_Kd \x1b[2Jgone.png", "the texture ?[2Jgone.png was not found"),
        ("map_Kd box.mtl", "the texture box.mtl can't be read"),
        ("Kd spectral wood.rfl", "box.mtl: can't use 'kd spectral wood.rfl'"),
    ],
)
def test_what_cannot_be_used_is_a_warning_and_leaves_the_default_look(
    tmp_path, statements, warning
):
    mesh = with_statements(tmp_path, statements)
    assert (len(mesh.triangles), mesh.parts, len(mesh.warnings)) == (1, (), 1)
    assert mesh.warnings[0].startswith(warning)


def test_an_undefined_material_is_named(tmp_path):
    put(tmp_path / "box.mtl", "newmtl other\n")
    (warning,) = opened(tmp_path / "box.obj", model()).warnings
    assert warning == "materials that no material file defines: 'skin'"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_not_read(tmp_path):
    os.mkfifo(tmp_path / "box.mtl")
    assert "box.mtl was not found" in opened(tmp_path / "box.obj", model()).warnings[0]


def test_saving_beside_the_source_copies_nothing(tmp_path):
    with_statements(tmp_path, "map_Kd red.png")
    before = set(tmp_path.iterdir())
    saved(tmp_path / "box.obj", tmp_path / "turned.obj")
    assert set(tmp_path.iterdir()) - before == {tmp_path / "turned.obj"}
    assert_red_texture(load_mesh(tmp_path / "turned.obj"))


def test_saving_elsewhere_carries_every_statement_and_map(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    library = "# mine\nnewmtl skin\nNs 96\nbump -bm 2 maps/bump.png # rough\nmap_Kd maps/red.png\n"
    put(old / "box.mtl", library)
    put(old / "maps" / "red.png", png([RED]))
    put(old / "maps" / "bump.png", png([BLUE]))
    put(new / "box.mtl", "newmtl skin\nKd 0 1 0\n")
    saved(put(old / "box.obj", model()), new / "box.obj")

    assert (new / "box.mtl").read_text() == "newmtl skin\nKd 0 1 0\n"
    assert (new / "box-2.mtl").read_text() == library.replace("maps/", "")
    assert (new / "bump.png").read_bytes() == png([BLUE])
    picture = trimesh.load(new / "box.obj").visual.material.image
    np.testing.assert_array_equal(picture, [[RED]])


def test_saving_into_the_material_files_folder_finds_a_texture_beside_the_model(tmp_path):
    put(tmp_path / "red.png", png([RED]))
    put(tmp_path / "sub" / "box.mtl", "newmtl skin\nmap_Kd red.png\n")
    saved(put(tmp_path / "box.obj", model("sub/box.mtl")), tmp_path / "sub" / "box.obj")
    assert_red_texture(load_mesh(tmp_path / "sub" / "box.obj"))


def test_saving_copies_only_pictures_and_material_files(tmp_path):
    put(tmp_path / "old" / "diary.txt", "private")
    put(tmp_path / "old" / "box.mtl", "newmtl skin\nmap_Ks diary.txt\n")
    source = put(tmp_path / "old" / "box.obj", model("box.mtl diary.txt"))
    saved(source, tmp_path / "new" / "box.obj")
    assert {path.name for path in (tmp_path / "new").iterdir()} == {"box.obj", "box.mtl"}
