"""The scenes of an animation: a seamless turn about an axis, or a track."""

from dataclasses import replace

from viewer.rotation.turn import Turn
from viewer.rotation.vectors import Vector
from viewer.scene.scene import Scene

MAX_FRAMES = 3600


def track_scenes(scene: Scene, duration: float, step: float) -> list[Scene]:
    """The floor lies below every pose, so that it doesn't bob."""
    return [replace(scene.at(n * step), floor=-1.0) for n in range(int(duration / step + 1e-6) + 1)]


def turntable_scenes(scene: Scene, axis: Vector, frames: int) -> list[Scene]:
    """The last frame stops one step short of the first, so that the loop doesn't stutter."""
    turns = (Turn.from_degrees(axis, 360 * frame / frames) for frame in range(frames))
    scenes = [replace(scene, pose=scene.pose.turn.then(turn)) for turn in turns]
    if not scene.overlays & {"grid", "ground"}:
        return scenes
    floor = min(each.resting_floor() for each in scenes)
    return [replace(each, floor=floor) for each in scenes]
