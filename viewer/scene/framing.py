"""The zoom at which a long or flat model fills the picture. Zoom 1 fits its sphere instead."""

from dataclasses import replace

import numpy as np

from viewer.mesh.mesh import blocks
from viewer.scene.camera import Size
from viewer.scene.model import Model
from viewer.scene.scene import Scene

_FILL = 0.88  # of the width or the height
_LONG = 2.0  # a model's length, over its thickness
_MOST = 8.0  # a rod seen end on is not to fill the picture
_SAMPLE = 5_000
# These are drawn out to the model's sphere.
_REACHING = {"axes", "axis", "target", "construction", "fixed-axes", "arc"}


def framed(scene: Scene, size: Size) -> Scene:
    """With the zoom that suits its lighting."""
    camera = replace(scene.camera, zoom=1.0)
    fills = scene.lighting == "studio" and not (scene.overlays & _REACHING or scene.twin)
    if not fills or not _is_long(scene.model):
        return replace(scene, camera=camera)
    matrices = [scene.pose.matrix, *([scene.ghost.matrix] if scene.ghost else [])]
    lenses = [camera.view_projection(size)[[0, 1, 3]] @ matrix for matrix in matrices]
    positions, reach = scene.model.mesh.positions, _FILL / _MOST
    for rows in blocks(len(positions)):
        points = scene.model.to_scene(positions[rows]).T
        for lens in lenses:
            clip = lens[:, :3] @ points + lens[:, 3:]
            reach = max(reach, float(np.abs(clip[:2] / clip[2]).max()))
    return replace(scene, camera=replace(camera, zoom=max(round(_FILL / reach, 2), 1.0)))


def _is_long(model: Model) -> bool:
    positions = model.mesh.positions
    points = model.to_scene(positions[:: len(positions) // _SAMPLE + 1])
    points -= points.mean(axis=0)
    extents = np.ptp(points @ np.linalg.eigh(points.T @ points)[1], axis=0)
    return bool(extents.max() > _LONG * extents.min())
