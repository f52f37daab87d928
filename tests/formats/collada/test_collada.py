import numpy as np
import pytest
from trimesh.transformations import rotation_matrix

from tests.formats.collada.building import document, faces, instance, material, source, words
from tests.formats.known_box import (
    CORNERS,
    PIXELS,
    POSE,
    QUADS,
    SIZE,
    VOLUME,
    assert_is_box,
    png,
    posed,
    texels_at,
    volume,
)
from tests.formats.ordeals import load_written, mutations, sound_or_refused
from viewer.files.errors import MeshError

RED = material("red", "<color>1 0 0 1</color>")
BLUE = material("blue", "<color>0 0 1 1</color>")


@pytest.fixture
def load(tmp_path):
    return lambda *parts, **named: load_written(tmp_path / "a.dae", document(*parts, **named))


def assert_has_corners(mesh, expected):
    gaps = np.abs(mesh.positions[:, None] - expected).max(axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-5


@pytest.mark.parametrize(
    ("asset", "unit", "up"),
    [
        ("", "m", "y"),
        ('<unit meter="0.01"/><up_axis>Z_UP</up_axis>', "cm", "z"),
        ('<unit meter="0,0254"/><up_axis> X_UP </up_axis>', "in", "x"),
    ],
)
def test_the_numbers_stay_and_the_unit_and_up_are_the_files(load, asset, unit, up):
    mesh = load(asset=asset)
    assert_is_box(mesh)
    assert (mesh.unit, mesh.up, mesh.up_stated, mesh.warnings) == (unit, up, True, ())
    assert len(mesh.positions) == 8


def test_a_unit_that_we_have_no_name_for_becomes_metres(load):
    mesh = load(asset='<unit meter="0.1"/>')
    assert mesh.unit == "m" and "converted to metres" in mesh.warnings[0]
    np.testing.assert_allclose(mesh.bounds[1], SIZE / 10)


def test_nodes_nest_and_a_mirrored_one_faces_outwards(load):
    inner = f"<node><scale>-1 1 1</scale>{instance()}</node>"
    nodes = f'<node><matrix>{words(POSE)}</matrix><instance_node url="#part"/></node>'
    part = f'<library_nodes><node id="part"><rotate>0 0 1 30</rotate>{inner}</node></library_nodes>'
    mesh = load(nodes, libraries=part)
    turn = rotation_matrix(np.radians(30), [0, 0, 1])[:3, :3]
    assert_has_corners(mesh, posed(CORNERS * (-1, 1, 1) @ turn.T))
    assert volume(mesh) == pytest.approx(VOLUME, rel=1e-5)


def test_instances_that_differ_in_one_material_keep_their_faces(load):
    nodes = "".join(f"<node>{instance(one='red', other=color)}</node>" for color in ("red", "blue"))
    mesh = load(nodes, faces(QUADS[:2], "one") + faces(QUADS[2:], "other"), libraries=RED + BLUE)
    assert volume(mesh) == pytest.approx(2 * VOLUME) and mesh.area == pytest.approx(54)
    counts = {}
    for part in mesh.parts:
        counts[part.material.color] = counts.get(part.material.color, 0) + part.stop - part.start
    assert counts == {(1, 0, 0, 1): 16, (0, 0, 1, 1): 8}


def test_faces_without_a_material_get_none(load):
    assert load(libraries=RED).parts == ()


def test_vertex_colours_are_not_dimmed_by_a_grey_material(load):
    colored = faces(inputs='<input semantic="COLOR" source="#c" offset="0"/>')
    mesh = load(
        f"<node>{instance(skin='grey')}</node>",
        colored,
        sources=source("c", CORNERS / SIZE, "RGB"),
        libraries=material("grey", "<color>.5 .5 .5 1</color>"),
    )
    np.testing.assert_array_equal(mesh.colors[:, :3], mesh.positions / SIZE * 255)
    assert mesh.parts[0].material.color == (1, 1, 1, 1)


@pytest.mark.parametrize(
    ("version", "image"),
    [
        ("1.4.1", "<init_from>maps/b%C3%A4r%20fur.png</init_from>"),
        ("1.4.1", "<init_from>file:///C:/Users/Ann/maps/BÄR FUR.png</init_from>"),
        ("1.5.0", f'<init_from><hex format="png">{png().hex()}</hex></init_from>'),
    ],
    ids=["relative", "foreign", "embedded"],
)
def test_a_texture_stands_upright(load, tmp_path, version, image):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "bär fur.png").write_bytes(png())
    mesh = load(
        f"<node>{instance(skin='fur')}</node>",
        faces(inputs='<input semantic="TEXCOORD" source="#t" offset="0" set="0"/>'),
        sources=source("t", 0.25 + CORNERS[:, :2] / SIZE[:2] / 2, "ST"),
        libraries=f'<library_images><image id="i">{image}</image></library_images>'
        + material("fur", '<texture texture="i" texcoord="UV"/>'),
        version=version,
    )
    right, high = (mesh.positions[:, :2] > 0).T.astype(int)
    np.testing.assert_array_equal(texels_at(mesh), PIXELS[1 - high, right])
    assert mesh.warnings == ()


def test_a_skinned_mesh_follows_its_joint_and_its_bind_shape(load):
    unbind, shape = rotation_matrix(1, [1, 0, 0], point=[0, 1, 0]), np.diag([2, 2, 2, 1])
    skin = (
        '<library_controllers><controller id="rig"><skin source="#box">'
        f"<bind_shape_matrix>{words(shape)}</bind_shape_matrix>"
        '<source id="j"><Name_array>hip</Name_array></source>'
        f'<source id="m"><float_array>{words(unbind)}</float_array></source><joints>'
        '<input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#m"/>'
        "</joints></skin></controller></library_controllers>"
    )
    nodes = (
        f'<node sid="hip"><matrix>{words(POSE)}</matrix></node>'
        f"<node><scale>9 9 9</scale>{instance('#rig', 'instance_controller')}</node>"
    )
    mesh = load(nodes, libraries=skin)
    assert_has_corners(mesh, posed(2 * CORNERS @ unbind[:3, :3].T + unbind[:3, 3]))
    assert mesh.warnings == ("not drawn: skeletal poses",)


def test_what_is_not_drawn_is_named(load):
    lines = '<lines count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1</p></lines>'
    nodes = f'<node>{instance()}<instance_node url="other.dae#a"/></node>'
    mesh = load(nodes, faces() + lines)
    assert_is_box(mesh)
    assert mesh.warnings == ("not drawn: lines, parts in another file (other.dae)",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (document("<node/>"), "no triangles"),
        (document(f"<node>{instance('#gone')}</node>"), "places '#gone'"),
        (document(asset="<up_axis>W_UP</up_axis>"), "up axis is 'W_UP'"),
        (document(asset='<unit meter="0"/>'), "0 m long"),
        (document(primitives=faces([(0, 1, 2, 99)])), "damaged"),
        (document('<node id="a"><node><instance_node url="#a"/></node></node>'), "contains itself"),
        (document().replace("<COLLADA", "<!DOCTYPE a [<!ENTITY b 'c'>]><COLLADA"), "DTD"),
        ("<scene/>", "not <COLLADA>"),
    ],
    ids=lambda value: value[:14],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(MeshError, match=cause):
        load_written(tmp_path / "a.dae", text)


def test_nodes_that_double_at_each_level_are_counted_first(load):
    levels = "".join(
        f'<node id="n{n}">' + 2 * f'<instance_node url="#n{n + 1}"/>' + "</node>" for n in range(40)
    )
    with pytest.raises(MeshError, match="instances; the limit"):
        load(f'{levels}<node id="n40">{instance()}</node>')


def test_cut_short_and_mutated(tmp_path):
    data = document(f"<node>{instance(skin='red')}</node>", libraries=RED).encode()
    path = tmp_path / "a.dae"
    assert not any(sound_or_refused(path, data[:end]) for end in range(0, len(data) - 1, 7))
    assert None in [sound_or_refused(path, changed) for changed in mutations(data, 40)]
