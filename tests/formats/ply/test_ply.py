import numpy as np
import pytest
import trimesh

from tests.formats.common.text.shapes import (
    MIXED,
    PLY_FORMATS,
    TRIANGLES,
    TURN,
    assert_box,
    at_corners,
    columns,
    opened,
    ply,
    ply_of,
    png,
    put,
    refusal,
    saved,
    sheet,
    turned,
)
from tests.formats.known_box import BLUE, CORNERS, GREEN, QUADS, RED
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh

each_form = pytest.mark.parametrize("format", PLY_FORMATS)
VERTEX = columns("float", "x y z", CORNERS)
FACE = {"list uchar int vertex_indices": MIXED}
BINARY = ply(format="binary_little_endian")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "box.ply"


LAYOUTS = {
    "mixed faces": {"vertex": VERTEX, "face": FACE},
    "faces first": {"face": FACE, "vertex": VERTEX},
    "z first": {"vertex": dict(reversed(VERTEX.items())), "face": FACE},
    "mixed types": {
        "vertex": {"double x": CORNERS[:, 0], "short y": CORNERS[:, 1], "uchar z": CORNERS[:, 2]},
        "face": {"list uint64 ushort vertex_index": MIXED},
    },
    "other columns": {
        "vertex": {"list uchar short views": [range(n) for n in range(8)]} | VERTEX,
        "face": {"uchar flags": range(8), **FACE, "list int float weights": MIXED[::-1]},
    },
    "columns that share a name": {
        "vertex": VERTEX | {"float scalar_A": range(8), "uchar scalar_a": range(8)},
        "face": FACE,
    },
    "other elements": {
        "material": {"float shine": [1, 2]},
        "vertex": VERTEX,
        "nothing": {"int none": []},
        "face": FACE,
    },
    "strips": {
        "vertex": VERTEX,
        "tristrips": {
            "list int int vertex_indices": [
                [0, 1, 2, 3, 6, 7, 4, 5, 0, 1, -1, 0, 2, 4, 6],
                [1, 1, 1, 5, 3, 7],
            ]
        },
    },
}


@each_form
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(path, format, layout):
    assert_box(opened(path, ply_of(LAYOUTS[layout], format)))


HEADERS = {
    "sized type names": BINARY.replace(b"float", b"float32").replace(b"uchar", b"uint8"),
    "remarks": BINARY.replace(
        b"element face", b"obj_info a\ncomment end_header \xe9\nelement face"
    ),
    "a comment with no keyword": BINARY.replace(b"1.0\n", b"1.0\nCreated by Blender3D 249\n"),
    "records on one line": ply().replace(b"\n4 ", b" 4 "),
    "wrapped records": ply().replace(b"\n4 ", b"\n4\n"),
}


@pytest.mark.parametrize("header", HEADERS)
def test_header_and_lines(path, header):
    assert_box(opened(path, HEADERS[header]))


@pytest.mark.parametrize("format", ["binary_little_endian", "binary_big_endian"])
@pytest.mark.parametrize("type", ["ushort", "int"])
def test_small_integers_are_not_taken_for_wide_text(path, format, type):
    voxels = np.random.default_rng(1).integers(32, 127, (50, 3))
    np.testing.assert_array_equal(opened(path, ply(voxels, [], format, type)).positions, voxels)


@pytest.mark.parametrize("share", [0.0001, 0.5])
def test_many_faces_of_mixed_sizes(path, share):
    corners, halves = sheet(90)
    is_quad = np.random.default_rng(1).random(90 * 90) < share
    is_quad[5000] = True
    faces = []
    for quad, first, second in zip(is_quad, halves[::2], halves[1::2], strict=True):
        faces += [(*first, second[2])] if quad else [first, second]
    data = ply(corners, faces, "binary_little_endian")
    np.testing.assert_array_equal(opened(path, data).triangles, halves)
    assert refusal(path, data[:-1]).startswith("the file ends before")


@each_form
@pytest.mark.parametrize(
    ("type", "names", "given", "color"),
    [
        ("uchar", "red green blue", (255, 51, 0), (255, 51, 0, 255)),
        ("uchar", "diffuse_red diffuse_green diffuse_blue", (1, 1, 0), (1, 1, 0, 255)),
        ("uchar", "red green blue alpha", (255, 51, 0, 0), (255, 51, 0, 255)),
        ("uchar", "red green blue alpha", (255, 51, 0, 1), (255, 51, 0, 255)),
        ("ushort", "red green blue", (65535, 13107, 0), (255, 51, 0, 255)),
        ("ushort", "red green blue alpha", (65535, 13107, 0, 255), (255, 51, 0, 255)),
        ("float", "r g b a", (1, 0.2, 0, 0.4), (255, 51, 0, 102)),
        ("float", "red green blue", (255, 51, 0), (255, 51, 0, 255)),
    ],
)
def test_vertex_colours(path, format, type, names, given, color):
    mesh = opened(path, ply(format=format, vertex=columns(type, names, [given] * 8)))
    np.testing.assert_array_equal(mesh.colors, [color] * 8)
    assert [part.material.alpha_mode for part in mesh.parts] == ["blend"] * (color[3] < 255)


def test_colours_that_are_all_black_are_left_out(path):
    black = columns("uchar", "red green blue", np.zeros((8, 3)))
    assert opened(path, ply(vertex=black)).colors is None


@each_form
def test_face_colours_win_over_white_vertices(path, format):
    colors = [RED, GREEN, BLUE] * 2
    vertex = columns("uchar", "red green blue", np.full((8, 3), 255))
    face = columns("uchar", "red green blue alpha", colors)
    mesh = opened(path, ply(format=format, vertex=vertex, face=face))
    assert_box(mesh)
    np.testing.assert_array_equal(at_corners(mesh, mesh.colors)[::2], [[c] * 3 for c in colors])


@pytest.mark.parametrize("names", ["s t", "u v", "texture_u texture_v"])
def test_a_texture_on_vertices(path, names):
    put(path.with_name("My Skin.PNG"), png([RED], [BLUE]))
    uvs = columns("float", names, CORNERS[:, :2] / 2)
    mesh = opened(path, ply(vertex=uvs, comments=["TextureFile C:\\scans\\my skin.png"]))
    assert_box(mesh)
    np.testing.assert_array_equal(mesh.uvs, CORNERS[:, :2] / (2, -2) + (0, 1))
    np.testing.assert_array_equal(mesh.parts[0].material.texture.pixels, [[RED], [BLUE]])


def meshlab_box(path, format):
    """Face n has the texture n mod 2, and the coordinates (n / 8, 0.25) at each corner."""
    put(path.with_name("red.png"), png([RED]))
    put(path.parent / "maps" / "blue.png", png([BLUE]))
    face = {
        "list uchar float texcoord": [[n / 8, 0.25] * 4 for n in range(6)],
        "int texnumber": [0, 1] * 3,
    }
    comments = ["TextureFile red.png", "TextureFile maps/blue.png"]
    return put(path, ply(format=format, face=face, comments=comments))


def assert_meshlab_looks(mesh):
    assert [tuple(part.material.texture.pixels[0, 0]) for part in mesh.parts] == [RED, BLUE]
    expected = [[(n / 8, 0.75)] * 3 for n in (0, 2, 4, 1, 3, 5) for _ in range(2)]
    np.testing.assert_array_equal(at_corners(mesh, mesh.uvs), expected)


@each_form
def test_textures_on_faces(path, format):
    mesh = load_mesh(meshlab_box(path, format))
    assert_box(mesh)
    assert_meshlab_looks(mesh)


@each_form
def test_textures_are_found_from_a_new_folder(tmp_path, format):
    source = meshlab_box(tmp_path / "old" / "box.ply", format)
    put(tmp_path / "new" / "red.png", png([GREEN]))
    assert saved(source, tmp_path / "new" / "box.ply") == ()
    source.parent.rename(tmp_path / "gone")
    back = load_mesh(tmp_path / "new" / "box.ply")
    assert_meshlab_looks(back)
    assert (tmp_path / "new" / "red.png").read_bytes() == png([GREEN])


def test_a_missing_texture_is_a_warning(path):
    uvs = columns("float", "s t", CORNERS[:, :2])
    assert_box(opened(path, ply(vertex=uvs, comments=["TextureFile gone.png"])), "gone.png")


def test_edges_are_warned_of(path):
    edges = columns("int", "vertex1 vertex2", [(0, 1), (1, 2)])
    assert_box(opened(path, ply_of({"vertex": VERTEX, "face": FACE, "edge": edges})), "lines")


@each_form
def test_a_depth_cameras_gaps_are_left_out_and_saved(path, format):
    cloud = np.insert(CORNERS, [0, 3], np.nan, axis=0)
    mesh = opened(path, ply(cloud, [], format))
    np.testing.assert_array_equal(mesh.positions[mesh.points], CORNERS)
    assert mesh.warnings == ("2 of the points are NaN, and are not drawn",)
    assert saved(path, path.with_name("turned.ply")) == ()
    back = trimesh.load(path.with_name("turned.ply"), process=False)
    np.testing.assert_allclose(back.vertices, turned(cloud), atol=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (b"end_header\n", b"end_header\ncomment 8 corners\n", "comments"),
        (b"\n4 0 1 3 2", b"\n COMMENT\nobj_info 1 2\n4 0 1 3 2 comment 5", "comments"),
        (b"0 0 3\n", b"0 0 3 77\n", "line 11 has too many numbers"),
        (b"4 0 1 3 2", b"4 0 1 3 2 255 0 0", "line 18 has too many numbers"),
    ],
)
def test_a_flaw_that_leaves_no_doubt_is_warned_of(path, old, new, warning):
    data = ply().replace(old, new, 1)
    assert_box(opened(path, data), warning)
    assert saved(path, path.with_name("turned.ply")) == ()
    assert len(path.with_name("turned.ply").read_bytes().split()) == len(data.split())
    mesh = load_mesh(path.with_name("turned.ply"))
    np.testing.assert_allclose(mesh.positions, turned(CORNERS), atol=1e-7)


def test_spare_numbers_do_not_hide_a_wrong_count(path):
    data = ply().replace(b"1.5 2 3\n", b"1 2 3\n").replace(b"vertex 8", b"vertex 7")
    assert "too many" in refusal(path, data.replace(b"face 6", b"face 7"))


def test_another_format_names_what_it_drops(path):
    vertex = columns("float", "confidence nx ny nz", np.ones((8, 4)))
    vertex |= columns("float", " ".join(f"f_rest_{n}" for n in range(9)), np.ones((8, 9)))
    put(path, ply(vertex=vertex, face={"int label": [1] * 6}))
    (warning,) = saved(path, path.with_name("box.off"))
    assert warning.endswith("the vertex columns confidence, f_rest_*, the face column label")


def test_gaussian_splats_are_coloured_points(path):
    harmonics = columns("float", "f_dc_0 f_dc_1 f_dc_2", [(9, -0.3 * np.sqrt(4 * np.pi), -9)] * 8)
    mesh = opened(path, ply(faces=[], vertex=harmonics))
    np.testing.assert_array_equal(mesh.colors, [(255, 51, 0, 255)] * 8)
    assert "splats" in mesh.warnings[0]
    assert saved(path, path.with_name("turned.ply")) == ()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"hello\n", "the file does not begin with the line 'ply'"),
        (ply().replace(b"end_header", b"end"), "the header has no 'end_header'"),
        (ply().replace(b"ascii", b"morse"), "line 2 has the unknown format 'morse 1.0'"),
        (ply().replace(b"vertex 8", b"vertex -8"), "line 3 should read 'element NAME COUNT'"),
        (ply().replace(b"float y", b"real y"), "line 5 has the unknown type 'real'"),
        (
            ply().replace(b"float y", b"float x"),
            "the header declares the vertex property 'x' twice",
        ),
        (ply().replace(b"float y", b"float w"), "the vertices lack one of the properties"),
        (ply().replace(b"vertex 8", b"vertex 7"), "line 17 has too few numbers"),
        (ply().replace(b"4 0 1 3 2", b"4 0 1 3"), "line 18 has too few numbers"),
        (ply().replace(b"4 0 1 3 2", b"4 0 1 3 -1"), "line 18 names vertex -1 of 8"),
        (ply().replace(b"0 0 3", b"0 0 3 1") + b"3 0 1 2\n", "line 11 has too many numbers"),
        (ply(face={f"list int int l{n}": [[]] * 6 for n in range(100)}), "the header passes"),
        (BINARY.decode("latin-1").encode("utf-16"), "this binary file was saved as UTF-16"),
    ],
    ids=range(13),
)
def test_refusal(path, data, message):
    assert refusal(path, data).startswith(message)


def test_a_list_length_of_64_bits_cannot_run_backwards(path):
    elements = {"vertex": VERTEX, "face": {"list uint64 int vertex_indices": QUADS}}
    data = ply_of(elements, "binary_big_endian").replace(bytes(7) + b"\4", b"\xff" * 7 + b"\xfe")
    assert refusal(path, data).startswith("the file ends before the 6 faces")


@each_form
@pytest.mark.parametrize(("type", "precision"), [("float", 1e-6), ("double", 1e-13)])
def test_saving_keeps_the_header_other_columns_and_precision(path, format, type, precision):
    quality = np.random.default_rng(1).random(8)
    vertex = columns("float", "nx ny nz", [(0, 0, 1)] * 8) | {"double quality": quality}
    face = {"ushort label": range(12)} | columns("float", "nx ny nz", [(1, 0, 0)] * 12)
    data = ply(CORNERS, TRIANGLES, format, type, vertex, face, comments=["scanned in May"])
    assert saved(put(path, data), path.with_name("turned.ply")) == ()

    new = path.with_name("turned.ply")
    assert new.read_bytes().split(b"end_header")[0] == data.split(b"end_header")[0]
    elements = trimesh.load(new, process=False).metadata["_ply_raw"]

    def table(element, names):
        return np.column_stack([elements[element]["data"][name] for name in names.split()])

    np.testing.assert_allclose(table("vertex", "x y z"), turned(CORNERS), 0, precision)
    np.testing.assert_allclose(table("vertex", "nx ny nz"), [TURN[:3, 2]] * 8, atol=1e-7)
    np.testing.assert_allclose(table("face", "nx ny nz"), [TURN[:3, 0]] * 12, atol=1e-7)
    np.testing.assert_array_equal(table("vertex", "quality").ravel(), quality)
    np.testing.assert_array_equal(table("face", "label").ravel(), range(12))


@each_form
def test_integer_coordinates_stay_integers_or_are_refused(path, format):
    saved_as = path.with_name("turned.ply")
    (warning,) = saved(put(path, ply(CORNERS * 100, QUADS, format, "short")), saved_as)
    assert "precision is lost" in warning
    np.testing.assert_array_equal(load_mesh(saved_as).positions, turned(CORNERS * 100).round())
    with pytest.raises(MeshError, match="don't fit the file's uint16"):
        saved(put(path, ply(CORNERS * 100, QUADS, format, "ushort")), path.with_name("no.ply"))
