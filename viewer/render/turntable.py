"""A seamless loop of the model turning once about an axis."""

from dataclasses import replace

from viewer.rotation.turn import Turn
from viewer.rotation.vectors import Vector
from viewer.scene.scene import Scene

MAX_FRAMES = 3600


def turntable_scenes(scene: Scene, axis: Vector, frames: int) -> list[Scene]:
    """The last frame stops one step short of the first, so that the loop doesn't stutter."""
    turns = (Turn.from_degrees(axis, 360 * frame / frames) for frame in range(frames))
    scenes = [replace(scene, pose=scene.pose.turn.then(turn)) for turn in turns]
    if "grid" not in scene.overlays:
        return scenes
    floor = min(each.resting_floor() for each in scenes)
    return [replace(each, floor=floor) for each in scenes]
