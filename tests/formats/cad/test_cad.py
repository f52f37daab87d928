import os

import numpy as np
import pytest

from tests.formats.known_box import CORNERS, QUADS, SIZE, VOLUME, volume
from tests.formats.ordeals import load_written, mutations, sound_or_refused
from viewer.files.errors import MeshError
from viewer.formats.cad import reader


def step(quads=QUADS, prefix=".CENTI.", definition="PRODUCT_DEFINITION('','',#5,#6)", more=""):
    """The known box in orange, as a faceted solid."""
    rows = [f"#{20 + n}=CARTESIAN_POINT('',{tuple(c)});" for n, c in enumerate(CORNERS.tolist())]
    faces = []
    for number, quad in enumerate(quads):
        a, b, c = CORNERS[list(quad[:3])]
        at, normal = 100 + 10 * number, tuple(np.cross(b - a, c - b).tolist())
        faces.append(f"#{at + 5}")
        rows.append(
            f"#{at}=POLY_LOOP('',({','.join(f'#{20 + corner}' for corner in quad)}));\n"
            f"#{at + 1}=FACE_OUTER_BOUND('',#{at},.T.);\n#{at + 2}=DIRECTION('',{normal});\n"
            f"#{at + 3}=AXIS2_PLACEMENT_3D('',#{20 + quad[0]},#{at + 2},$);\n"
            f"#{at + 4}=PLANE('',#{at + 3});\n#{at + 5}=FACE_SURFACE('',(#{at + 1}),#{at + 4},.T.);"
        )
    body = "\n".join(rows)
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('box','box','',(#2));
#5=PRODUCT_DEFINITION_FORMATION('','',#3);
#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#7={definition};
#8=PRODUCT_DEFINITION_SHAPE('','',#7);
#9=SHAPE_DEFINITION_REPRESENTATION(#8,#10);
#10=FACETED_BREP_SHAPE_REPRESENTATION('',(#13),#11);
#11=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#12))
REPRESENTATION_CONTEXT('',''));
#12=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.));
#13=FACETED_BREP('',#14);
#14=CLOSED_SHELL('',({",".join(faces)}));
#40=COLOUR_RGB('',1.,0.5,0.);
#41=FILL_AREA_STYLE_COLOUR('',#40);
#42=FILL_AREA_STYLE('',(#41));
#43=SURFACE_STYLE_FILL_AREA(#42);
#44=SURFACE_SIDE_STYLE('',(#43));
#45=SURFACE_STYLE_USAGE(.BOTH.,#44);
#46=PRESENTATION_STYLE_ASSIGNMENT((#45));
#47=STYLED_ITEM('',(#46),#13);
#48=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#47),#11);
{body}
{more}
ENDSEC;
END-ISO-10303-21;
"""


def iges():
    """A sheet of 2 by 3 inches, as a B-spline surface."""
    sections = {
        "S": [""],
        "G": [",,,,,,32,38,6,308,15,,1.,1,4HINCH,1,0.1,,1.E-6,10.,,,11,0;"],
        "D": [
            "".join(f"{n:>8}" for n in row)
            for row in ([128, 1, *[0] * 6, "00000000"], [128, 0, 0, 2, 0])
        ],
        "P": [
            f"{row:<64}{1:>8}"
            for row in (
                "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,",
                "0.,0.,0.,2.,0.,0.,0.,3.,0.,2.,3.,0.,0.,1.,0.,1.;",
            )
        ],
    }
    sections["T"] = ["".join(f"{letter}{len(rows):>7}" for letter, rows in sections.items())]
    return "".join(
        f"{row:<72}{letter}{number:>7}\n"
        for letter, rows in sections.items()
        for number, row in enumerate(rows, 1)
    )


def test_step_comes_in_millimetres_with_its_colour(tmp_path):
    mesh = load_written(tmp_path / "a.stp", step())
    np.testing.assert_allclose(mesh.bounds, [(0, 0, 0), 10 * SIZE], atol=1e-5)
    assert volume(mesh) == pytest.approx(1000 * VOLUME)
    assert (mesh.format, mesh.unit, mesh.up, mesh.warnings) == ("step", "mm", "z", ())
    assert mesh.parts[0].material.color == pytest.approx((1, 0.5, 0, 1), abs=1e-3)


def test_iges_comes_in_millimetres_with_both_sides(tmp_path):
    mesh = load_written(tmp_path / "a.igs", iges())
    np.testing.assert_allclose(mesh.bounds, [(0, 0, 0), (50.8, 76.2, 0)], atol=1e-5)
    assert (mesh.format, mesh.unit, mesh.parts, mesh.warnings) == ("iges", "mm", (), ())


def test_a_solid_that_lost_a_face_is_warned_of(tmp_path):
    assert "faces may be missing" in load_written(tmp_path / "a.step", step(QUADS[1:])).warnings[0]


def test_no_other_file_is_opened(tmp_path, monkeypatch):
    """Opening the pipe would block until the time is up."""
    monkeypatch.setattr(reader, "_SECONDS", 15)
    other = tmp_path / "other.stp"
    getattr(os, "mkfifo", lambda path: path.touch())(other)
    linked = step(
        definition="PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',#5,#6,(#50))",
        more=f"#50=DOCUMENT('','{other.as_posix()}','CAD Model associated to the part',#51);\n"
        "#51=DOCUMENT_TYPE('cad_filename');\n#52=APPLIED_DOCUMENT_REFERENCE(#53,'',(#7));\n"
        f"#53=DOCUMENT_FILE('{other.as_posix()}','',$,#51,'',$);",
    )
    assert volume(load_written(tmp_path / "a.step", linked)) == pytest.approx(1000 * VOLUME)


def test_without_the_extra_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "find_spec", lambda name: None)
    with pytest.raises(MeshError, match=r'pip install "\.\[cad\]"'):
        load_written(tmp_path / "a.step", step())


@pytest.mark.parametrize(("name", "text"), [("a.step", step()), ("a.iges", iges())], ids=["s", "i"])
def test_cut_short_and_mutated(tmp_path, name, text):
    data, path = text.encode(), tmp_path / name
    assert not any(sound_or_refused(path, data[:end]) for end in range(0, len(data) - 2, 11))
    sound_or_refused(path, next(mutations(data, 1)))


def test_iges_that_lost_a_line_is_refused(tmp_path):
    lines = iges().splitlines(keepends=True)
    with pytest.raises(MeshError, match="fewer lines"):
        load_written(tmp_path / "a.igs", "".join(lines[:4] + lines[5:]))
