import zipfile

import numpy as np
import pytest

from tests.formats.known_box import (
    CORNERS,
    FACES,
    VOLUME,
    assert_is_box,
    assert_same_triangles,
    corners_of,
    volume,
)
from tests.formats.threemf.building import BASES, group_object, load, mesh_object, model
from viewer.files.errors import MeshError

QUARTER_TURN_AND_SHIFT = 'transform="0 1 0 -1 0 0 0 0 1 10 20 30"'


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("main", ["3D/3dmodel.model", "any/Name.xml"])
def test_box(tmp_path, method, main):
    mesh = load(tmp_path, model(), main=main, method=method)
    assert_is_box(mesh)
    assert (mesh.format, mesh.warnings, mesh.parts) == ("3mf", (), ())


def test_numbers_stay_in_the_files_unit(tmp_path):
    assert_is_box(load(tmp_path, model(attributes='unit="inch"')))


def test_item_transform_applies_after_its_components(tmp_path):
    group = group_object(2, 'objectid="1" transform="2 0 0 0 1 0 0 0 1 5 0 0"')
    item = f'<item objectid="2" {QUARTER_TURN_AND_SHIFT}/>'
    mesh = load(tmp_path, model(mesh_object() + group, item))
    x, y, z = CORNERS.T
    expected = np.column_stack([10 - y, 20 + 2 * x + 5, 30 + z])
    assert_same_triangles(corners_of(mesh), expected[FACES])


def test_only_built_objects_are_drawn_each_time_and_facing_outwards(tmp_path):
    unused = mesh_object('id="2"', CORNERS + 99)
    build = '<item objectid="1"/><item objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/>'
    mesh = load(tmp_path, model(mesh_object() + unused, build))
    assert volume(mesh) == pytest.approx(2 * VOLUME)
    assert mesh.bounds.tolist() == [[-1.5, 0, 0], [1.5, 2, 3]]


@pytest.mark.parametrize("path", ["/3D/Objects/my box.model", "/3d/objects/MY%20BOX.model"])
def test_object_in_another_part_has_its_own_numbers(tmp_path, path):
    main = model(
        group_object(1, f'p:path="{path}" objectid="1"'), attributes='requiredextensions="p"'
    )
    assert_is_box(load(tmp_path, main, {"3D/Objects/my box.model": model(build="")}))


def test_parts_in_different_units_warn(tmp_path):
    main = model(build='<item p:path="/other.model" objectid="1"/>')
    mesh = load(tmp_path, main, {"other.model": model(attributes='unit="inch"')})
    assert "different units" in mesh.warnings[0]


def test_material_and_object_may_share_a_number(tmp_path):
    resources = BASES + '<x:thing id="first"/>' + mesh_object('id="7" pid="7" pindex="0"')
    mesh = load(tmp_path, model(resources, '<item objectid="7"/>'))
    assert mesh.parts[0].material.name == "red"


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-16-be"),
        ("UTF-16", "utf-8"),
        ("windows-1252", "cp1252"),
    ],
)
def test_xml_in_any_encoding(tmp_path, declared, actual):
    text = model(BASES.replace("red", "grün") + mesh_object('id="1" pid="7" pindex="0"'))
    mesh = load(tmp_path, text.replace("UTF-8", declared).encode(actual))
    assert_is_box(mesh)
    assert mesh.parts[0].material.name == "grün"


def test_required_extension_is_refused_by_name(tmp_path):
    with pytest.raises(MeshError, match="not supported: urn:acme"):
        load(tmp_path, model(attributes='requiredextensions="m x"'))


def test_optional_extension_gets_one_warning(tmp_path):
    lattice = '<x:beamlattice><x:beams><x:beam v1="0" v2="1"/><vertices/></x:beams></x:beamlattice>'
    mesh = load(tmp_path, model(mesh_object('id="1" x:slicestackid="4"', inside=lattice)))
    assert_is_box(mesh)
    assert mesh.warnings == ("not drawn: slices, beam lattices",)


def test_empty_object_warns(tmp_path):
    text = model(mesh_object() + '<object id="2"/>', '<item objectid="1"/><item objectid="2"/>')
    assert load(tmp_path, text).warnings == ("object 2 has no triangles",)
