"""Collada documents around the known box."""

import numpy as np

from tests.formats.known_box import CORNERS, QUADS


def words(values):
    return " ".join(map(str, np.ravel(values).tolist()))


def source(name, rows, params):
    rows = np.asarray(rows)
    named = "".join(f'<param name="{letter}" type="float"/>' for letter in params)
    return (
        f'<source id="{name}"><float_array id="{name}-a" count="{rows.size}">{words(rows)}'
        f'</float_array>\n<technique_common><accessor source="#{name}-a" count="{len(rows)}" '
        f'stride="{rows.shape[1]}">{named}</accessor></technique_common></source>\n'
    )


def faces(quads=QUADS, symbol="skin", inputs=""):
    return (
        f'<polylist count="{len(quads)}" material="{symbol}">'
        f'<input semantic="VERTEX" source="#v" offset="0"/>{inputs}\n'
        f"<vcount>{words([4] * len(quads))}</vcount><p>{words(quads)}</p></polylist>\n"
    )


def instance(url="#box", tag="instance_geometry", **bound):
    links = "".join(f'<instance_material symbol="{s}" target="#{t}"/>' for s, t in bound.items())
    binding = f"<bind_material><technique_common>{links}</technique_common></bind_material>"
    return f'<{tag} url="{url}">{binding}</{tag}>'


def material(name, diffuse, more=""):
    return (
        f'<library_effects><effect id="{name}-fx"><profile_COMMON><technique sid="t"><phong>'
        f"<diffuse>{diffuse}</diffuse>{more}</phong></technique></profile_COMMON></effect>"
        f'</library_effects>\n<library_materials><material id="{name}">'
        f'<instance_effect url="#{name}-fx"/></material></library_materials>\n'
    )


def document(nodes=None, primitives=None, asset="", libraries="", sources="", version="1.4.1"):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="{version}">\n'
        f"<asset>{asset}</asset>\n{libraries}"
        f'<library_geometries><geometry id="box"><mesh>\n{source("p", CORNERS, "XYZ")}{sources}'
        '<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>\n'
        f"{primitives or faces()}</mesh></geometry></library_geometries>\n"
        '<library_visual_scenes><visual_scene id="scene">\n'
        f"{f'<node>{instance()}</node>' if nodes is None else nodes}\n"
        "</visual_scene></library_visual_scenes>\n"
        '<scene><instance_visual_scene url="#scene"/></scene>\n</COLLADA>\n'
    )
