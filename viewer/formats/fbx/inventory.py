"""What an FBX file holds that a mesh has no place for."""

from viewer.formats.common.source import Source
from viewer.formats.fbx.records import records_of

_MAPS = {
    "NormalMap": "normal maps",
    "Bump": "bump maps",
    "SpecularColor": "specular maps",
    "ShininessExponent": "shininess maps",
    "EmissiveColor": "emissive maps",
    "TransparentColor": "opacity maps",
}


def extras(source: Source) -> list[str]:
    records = records_of(source.data)
    present = {
        "separate nodes": records.objects("Model", "Mesh") > 1,
        "cameras": records.objects("Model", "Camera"),
        "lights": records.objects("Model", "Light"),
        **{name: records.links_to(key) for key, name in _MAPS.items()},
    }
    return [name for name in present if present[name]]
