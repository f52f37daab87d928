import io
import struct

import laspy
import numpy as np
import pytest
from laspy.vlrs.known import WktCoordinateSystemVlr

from tests.formats.ordeals import load_written, mutations, sound_or_refused
from viewer.files.errors import MeshError
from viewer.formats.las.units import survey_unit

PLACE = np.array([512_340.0, 5_403_210.0, 310.0])
STEPS = np.arange(60).reshape(20, 3) ** 2
COLORS = np.arange(60).reshape(20, 3) * 4
DEGREES = 'GEOGCS["NAD83",UNIT["degree",0.01745]]'
FEET = f'PROJCS["Ohio",{DEGREES},UNIT["US survey foot",0.3048006096]]'


def cloud(kind=7, packed=False, colors=COLORS * 257, wkt=None, withheld=0):
    header = laspy.LasHeader(point_format=kind)
    header.scales, header.offsets = [0.001] * 3, PLACE
    if wkt:
        header.vlrs.append(WktCoordinateSystemVlr(wkt))
    points = laspy.LasData(header)
    points.X, points.Y, points.Z = STEPS.T
    points.red, points.green, points.blue = colors.T
    points.withheld = np.arange(20) < withheld
    points.write(file := io.BytesIO(), do_compress=packed)
    return file.getvalue()


@pytest.mark.parametrize(("kind", "name", "depth"), [(3, "las", 1), (7, "laz", 257)])
def test_points_keep_their_millimetres_and_colours(tmp_path, kind, name, depth):
    mesh = load_written(tmp_path / "a.bin", cloud(kind, name == "laz", COLORS * depth))
    np.testing.assert_allclose(mesh.positions, PLACE + STEPS / 1000, rtol=0, atol=1e-8)
    np.testing.assert_array_equal(mesh.colors[:, :3], COLORS)
    assert (mesh.format, mesh.unit, mesh.up, mesh.warnings) == (name, "m", "z", ())


def test_feet_unpainted_and_withheld(tmp_path):
    mesh = load_written(tmp_path / "a.las", cloud(colors=0 * COLORS, wkt=FEET, withheld=5))
    assert (mesh.unit, mesh.colors, len(mesh.points)) == ("ft", None, 15)
    assert "withheld" in mesh.warnings[0]


@pytest.mark.parametrize(
    ("wkt", "keys", "unit", "warning"),
    [
        (f'COMPD_CS["a",{FEET},VERT_CS["b",UNIT["metre",1]]]', {}, "ft", "z is in units of 1 m"),
        ('PROJCRS["a",BASEGEOGCRS["b"],AXIS["x",east,LENGTHUNIT["metre",1]]]', {}, "m", ""),
        (DEGREES, {}, None, "degrees"),
        ("", {1024: 2}, None, "degrees"),
        ("", {3072: 3734, 3076: 9003}, "ft", ""),
        ("", {3072: 32633}, "m", ""),
        ("", {3072: 3734}, None, ""),
    ],
)
def test_the_unit_is_the_coordinate_systems(wkt, keys, unit, warning):
    warnings = []
    assert survey_unit(wkt, keys, warnings.append) == unit
    assert len(warnings) == bool(warning) and warning in "".join(warnings)


@pytest.mark.parametrize("packed", [False, True])
def test_a_forged_count_is_refused(tmp_path, packed):
    data = bytearray(cloud(packed=packed))
    struct.pack_into("<Q", data, 247, 10**8)
    with pytest.raises(MeshError, match="ends before the 100,000,000 points"):
        load_written(tmp_path / "a.las", data)


def test_cut_short_and_mutated(tmp_path):
    plain, packed, path = cloud(), cloud(packed=True), tmp_path / "a.laz"
    assert not any(sound_or_refused(path, plain[:end]) for end in range(0, len(plain), 5))
    assert sound_or_refused(path, packed[:-40]) is None
    for changed in mutations(packed, 2):
        sound_or_refused(path, changed)
