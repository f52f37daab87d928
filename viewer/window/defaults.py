"""How the window shows a scene, beyond what was asked for."""

from dataclasses import replace

from viewer.scene.camera import Camera
from viewer.scene.formula import showing_formula
from viewer.scene.scene import Scene

SIZE = (1280, 800)
_OVERLAYS = {"ground", "axes", "fixed-axes", "axis", "target", "arc", "trail"}
_OVERLAYS |= {"mode", "size", "readout", "cause", "verdict"}


def for_window(scene: Scene) -> Scene:
    overlays = scene.overlays | _OVERLAYS - ({"ground"} if "grid" in scene.overlays else set())
    scene = replace(scene, overlays=overlays)
    unchosen = scene.vertex is None and scene.camera == Camera(scene.camera.up)
    return showing_formula(scene) if "construction" in overlays and unchosen else scene
