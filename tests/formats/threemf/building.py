"""3MF packages put together by hand, as the specifications lay them out."""

import io
import zipfile

from tests.formats.known_box import CORNERS, FACES, png
from viewer.formats.load import load_mesh

SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
MAIN = "3D/3dmodel.model"
TEXTURE = '<m:texture2d id="5" path="/3D/wood.png" contenttype="image/png"/>'
# The middles of the four texels of `PIXELS`, in reading order. In 3MF, v goes up.
UV_GROUP = (
    '<m:texture2dgroup id="6" texid="5">'
    + "".join(f'<m:tex2coord u="{u}" v="{v}"/>' for v in (0.75, 0.25) for u in (0.25, 0.75))
    + "</m:texture2dgroup>"
)
BASES = (
    '<basematerials id="7"><base name="red" displaycolor="#FF0000"/>'
    '<base name="glass" displaycolor="#0000ff33"/></basematerials>'
)
COLORS = (
    '<m:colorgroup id="8"><m:color color="#FF0000"/><m:color color="#00FF00FF"/>'
    '<m:color color="#102030"/></m:colorgroup>'
)


def mesh_object(attributes='id="1"', corners=CORNERS, faces=FACES, paints=(), inside=""):
    """An object, by default the box. `paints` are more attributes for its first triangles."""
    paints = [*paints, *[""] * len(faces)]
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>\n' for x, y, z in corners)
    triangles = "".join(
        f'<triangle v1="{a}" v2="{b}" v3="{c}" {paint}/>\n'
        for (a, b, c), paint in zip(faces, paints, strict=False)
    )
    return (
        f"<object {attributes}><mesh><vertices>\n{vertices}</vertices>"
        f"<triangles>\n{triangles}</triangles>{inside}</mesh></object>\n"
    )


def group_object(number, *components):
    inside = "".join(f"<component {attributes}/>" for attributes in components)
    return f'<object id="{number}"><components>{inside}</components></object>\n'


def model(resources=None, build='<item objectid="1"/>', attributes='unit="millimeter"'):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<model {attributes} '
        f'xmlns="{SCHEMAS}/core/2015/02" xmlns:m="{SCHEMAS}/material/2015/02" '
        f'xmlns:p="{SCHEMAS}/production/2015/06" xmlns:x="urn:acme">\n'
        f"<resources>{resources or mesh_object()}</resources>\n<build>{build}</build></model>"
    )


def package(text, parts=None, main=MAIN, method=zipfile.ZIP_DEFLATED):
    relationships = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="r" Target="/{main}" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>'
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in {"_rels/.rels": relationships, main: text, **(parts or {})}.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def load(folder, text, parts=None, **options):
    path = folder / "model.3mf"
    path.write_bytes(package(text, parts, **options))
    return load_mesh(path)


def rich():
    """A model that uses most of what the reader knows, and its other parts."""
    layers = '<m:multiproperties id="9" pids="7 6"><m:multi pindices="0 1"/></m:multiproperties>'
    mixture = (
        '<m:compositematerials id="10" matid="7" matindices="0 1">'
        '<m:composite values="0.5 0.5"/></m:compositematerials>'
    )
    paints = [f'pid="{n}" p1="0" p2="1" p3="2"' for n in (6, 8)]
    paints += [f'pid="{n}" p1="0"' for n in (9, 10)]
    box = mesh_object('id="1" pid="7" pindex="1"', paints=paints)
    group = group_object(2, 'objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 0"', 'objectid="1"')
    build = '<item objectid="2" transform="1 0 0 0 1 0 0 0 1 4 5 6"/><item objectid="1"/>'
    resources = TEXTURE + UV_GROUP + BASES + COLORS + layers + mixture + box + group
    return model(resources, build), {"3D/wood.png": png(), "Metadata/slicer.config": "walls = 3"}
