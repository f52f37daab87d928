"""What a URDF file holds that a mesh has no place for."""

from viewer.files.xml_tree import parse_xml
from viewer.formats.common.source import Source

_KINDS = {
    "joint": "links and joints",
    "link/collision": "collision shapes",
    "link/inertial": "masses",
}


def extras(source: Source) -> list[str]:
    robot = parse_xml(source.data)
    return [name for path, name in _KINDS.items() if robot.findall(path)]
