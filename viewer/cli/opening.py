"""From parsed arguments to models, poses and scenes."""

from argparse import Namespace
from pathlib import Path

from viewer.cli.console import tell, warn
from viewer.formats.load import load_mesh
from viewer.mesh.mesh import Mesh
from viewer.resources import model_path
from viewer.rotation.vectors import Y, Z
from viewer.scene.camera import VIEWS, Camera
from viewer.scene.model import Model
from viewer.scene.pose import Pose
from viewer.scene.pose_flags import PoseBuilder
from viewer.scene.scene import Scene, fitting_scale


def open_mesh(path: Path) -> Mesh:
    mesh = load_mesh(path)
    warn(mesh.warnings, path)
    return mesh


def open_scene(args: Namespace) -> Scene:
    """For a command that takes one model."""
    check_pose(args)
    return build_scene(args, open_mesh(model_path(args.model)))


def build_pose(args: Namespace, mesh: Mesh | None) -> tuple[Pose, list[str]]:
    """The pose, and notes on what had to be repaired."""
    if (args.forward or args.upright) and not any(flag == "--look-at" for flag, _ in args.steps):
        raise ValueError("--forward and --upright only work with --look-at")
    up = args.up or (Model(mesh).default_up if mesh else Y)
    builder = PoseBuilder(mesh, up, args.forward or Z, args.upright)
    return builder.apply(args.steps), builder.notes


def check_pose(args: Namespace) -> None:
    """Report a bad pose flag once, before any model is read."""
    steps = [(flag, values) for flag, values in args.steps if values]
    for note in build_pose(Namespace(**vars(args) | {"steps": steps}), None)[1]:
        tell(f"note: {note}")


def build_scene(args: Namespace, mesh: Mesh) -> Scene:
    if args.vertex is not None and args.vertex >= len(mesh.positions):
        raise ValueError(f"--vertex: the model's last vertex is {len(mesh.positions) - 1}")
    model = Model(mesh, args.pivot)
    warn(model.pivot_warnings())
    azimuth, elevation = args.orbit or VIEWS[args.view]
    up = args.up or model.default_up
    scene = Scene(
        model,
        build_pose(args, mesh)[0],
        Camera(up, azimuth, elevation, args.zoom, args.focus, args.orthographic),
        mode=args.mode or ("shader" if args.shader else "cpu"),
        shader=args.shader,
        overlays=frozenset(args.show),
        background=args.background,
        samples=args.samples,
        scale=args.scale or fitting_scale(args.size),
        vertex=args.vertex,
    )
    warn(args.shader.warnings(scene.pose, scene.mode) if args.shader else [])
    return scene
