"""ROS's robot descriptions: the visual shapes, with every joint at zero."""

from viewer.formats.urdf.inventory import extras
from viewer.formats.urdf.reader import read

__all__ = ["extras", "read"]
