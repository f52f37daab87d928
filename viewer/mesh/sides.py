"""Which sides of a mesh's faces are drawn, and in what material."""

from dataclasses import dataclass, replace

from viewer.mesh.material import CLAY, WHITE, Material
from viewer.mesh.mesh import Mesh, Part


@dataclass(frozen=True)
class FrontOnlyPart(Part):
    """It has no material, and yet its back faces aren't drawn: that is glTF's default."""


def plain_material(has_colors: bool) -> Material:
    """What is drawn where the file names no material."""
    return WHITE if has_colors else CLAY


def drawn_parts(mesh: Mesh) -> list[tuple[Part, Material]]:
    """Parts that cover all triangles, each with the material that it is drawn in."""
    plain = plain_material(mesh.colors is not None)
    front_only = replace(plain, two_sided=False)
    return [
        (part, part.material or (front_only if isinstance(part, FrontOnlyPart) else plain))
        for part in mesh.parts or [Part(0, len(mesh.triangles))]
    ]
