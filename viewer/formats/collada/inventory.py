"""What a Collada file holds that a mesh has no place for."""

from viewer.files.xml_tree import parse_xml
from viewer.formats.common.source import Source

_MAPS = ("bump", "specular", "emission", "ambient", "transparent", "reflective")


def extras(source: Source) -> list[str]:
    root = parse_xml(source.data)
    present = {
        "separate nodes": len(root.findall(".//instance_geometry")) > 1,
        "cameras": root.findall(".//instance_camera"),
        "lights": root.findall(".//instance_light"),
        **{f"{kind} maps": root.findall(f".//{kind}/texture") for kind in _MAPS},
    }
    return [name for name in present if present[name]]
