"""The namespaces, relationship types, units and part names that the specifications fix."""

_3MF = "http://schemas.microsoft.com/3dmanufacturing"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"

CORE = f"{_3MF}/core/2015/02"
MATERIALS = f"{_3MF}/material/2015/02"
PRODUCTION = f"{_3MF}/production/2015/06"
TRIANGLE_SETS = f"{_3MF}/trianglesets/2021/07"
RELATIONSHIPS = f"{_PACKAGE}/relationships"
CONTENT_TYPES = f"{_PACKAGE}/content-types"

MODEL_RELATIONSHIP = f"{_3MF}/2013/01/3dmodel"
TEXTURE_RELATIONSHIP = f"{_3MF}/2013/01/3dtexture"

UNIT_NAMES = {
    "um": "micron",
    "mm": "millimeter",
    "cm": "centimeter",
    "m": "meter",
    "in": "inch",
    "ft": "foot",
}

PICTURE_TYPES = {"png": "image/png", "jpg": "image/jpeg"}

ROOT_RELATIONSHIPS = "_rels/.rels"
USUAL_MODEL = "3D/3dmodel.model"
