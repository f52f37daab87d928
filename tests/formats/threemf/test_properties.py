import numpy as np
import pytest

from tests.formats.known_box import BLUE, GREEN, RED, assert_is_box, png, texels_at
from tests.formats.threemf.building import (
    BASES,
    COLORS,
    TEXTURE,
    UV_GROUP,
    load,
    mesh_object,
    model,
)

WOOD = {"3D/wood.png": png()}


def painted(folder, groups, paint, parts=None):
    """A model of one triangle."""
    triangle = mesh_object(corners=np.eye(3), faces=[[0, 1, 2]], paints=[paint])
    return load(folder, model(groups + triangle), parts)


def layered(pids, pindices, method="mix"):
    return (
        f'<m:multiproperties id="9" pids="{pids}" blendmethods="{method}">'
        f'<m:multi pindices="{pindices}"/></m:multiproperties>'
    )


def test_triangle_overrides_its_objects_material(tmp_path):
    box = mesh_object('id="1" pid="7" pindex="0"', paints=['p1="1"', 'pid="7" p1="1"'])
    mesh = load(tmp_path, model(BASES + box))
    assert_is_box(mesh)
    found = {
        p.material.name: (p.stop - p.start, p.material.color, p.material.alpha_mode)
        for p in mesh.parts
    }
    assert found == {"red": (10, (1, 0, 0, 1), "opaque"), "glass": (2, (0, 0, 1, 0.2), "blend")}


@pytest.mark.parametrize(
    ("paint", "expected"),
    [('p1="1"', [GREEN] * 3), ('p1="2" p2="1" p3="0"', [(16, 32, 48, 255), GREEN, RED])],
)
def test_colours_by_face_and_by_corner(tmp_path, paint, expected):
    mesh = painted(tmp_path, COLORS, f'pid="8" {paint}')
    np.testing.assert_array_equal(mesh.colors[mesh.triangles[0]], expected)


def test_neighbouring_faces_keep_their_own_colours(tmp_path):
    box = mesh_object(paints=[f'pid="8" p1="{n % 2}"' for n in range(12)])
    mesh = load(tmp_path, model(COLORS + box))
    np.testing.assert_array_equal(mesh.colors[mesh.triangles], [[RED] * 3, [GREEN] * 3] * 6)


def test_texture_is_the_right_way_up(tmp_path):
    mesh = painted(tmp_path, TEXTURE + UV_GROUP, 'pid="6" p1="0" p2="1" p3="2"', WOOD)
    np.testing.assert_array_equal(texels_at(mesh)[mesh.triangles[0]], [RED, GREEN, BLUE])


def test_tile_styles_and_filter(tmp_path):
    texture = TEXTURE.replace("/>", ' tilestyleu="mirror" tilestylev="clamp" filter="nearest"/>')
    texture = (
        painted(tmp_path, texture + UV_GROUP, 'pid="6" p1="0"', WOOD).parts[0].material.texture
    )
    assert (texture.wrap, texture.smooth) == (("mirror", "clamp"), False)


def test_composite_is_mixed_in_linear_light(tmp_path):
    mixture = (
        '<m:compositematerials id="9" matid="7" matindices="0 1">'
        '<m:composite values="0.3 0.3"/></m:compositematerials>'
    )
    assert painted(tmp_path, BASES + mixture, 'pid="9" p1="0"').colors[0, :3].tolist() == [
        188,
        0,
        188,
    ]


@pytest.mark.parametrize(("method", "expected"), [("mix", [16, 32, 48]), ("multiply", [16, 0, 0])])
def test_layers_of_colour(tmp_path, method, expected):
    mesh = painted(tmp_path, BASES + COLORS + layered("7 8", "0 2", method), 'pid="9" p1="0"')
    assert mesh.colors[0, :3].tolist() == expected


def test_base_shows_through_a_transparent_texture(tmp_path):
    decal = {"3D/wood.png": png(np.uint8([[GREEN, (0, 0, 0, 0)]]))}
    groups = BASES + TEXTURE + UV_GROUP + layered("7 6", "0 0")
    material = painted(tmp_path, groups, 'pid="9" p1="0"', decal).parts[0].material
    np.testing.assert_array_equal(material.texture.pixels, [[GREEN, RED]])


@pytest.mark.parametrize(
    ("groups", "paint", "words"),
    [
        (TEXTURE + UV_GROUP, 'pid="6" p1="0"', "wood.png was not found"),
        (COLORS, 'pid="8" p1="3"', "group 8 lacks"),
        (COLORS, 'pid="4" p1="0"', "no resource 4"),
        (layered("9", "0"), 'pid="9" p1="0"', "can't be drawn"),
        (COLORS + layered("8 " * 65, "0"), 'pid="9" p1="0"', "65 layers"),
    ],
    ids=["texture", "entry", "group", "cycle", "layers"],
)
def test_bad_property_is_a_warning(tmp_path, groups, paint, words):
    mesh = painted(tmp_path, groups, paint)
    assert len(mesh.triangles) == 1
    assert words in mesh.warnings[0]
