"""Another copy of the model's shape, which it was matched to."""

from dataclasses import dataclass

from viewer.mesh.mesh import Mesh
from viewer.rotation.turn import Turn
from viewer.rotation.vectors import Array


@dataclass(frozen=True, eq=False)
class Twin:
    mesh: Mesh
    turn: Turn  # makes the model lie as this does
    onto_model: Array  # 4×4, from its coordinates to the model's
    lines: tuple[str, ...]  # how the two differ
