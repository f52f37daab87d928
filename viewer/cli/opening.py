"""From parsed arguments to models, poses and scenes."""

from argparse import Namespace
from copy import copy
from dataclasses import replace
from functools import reduce
from pathlib import Path

from viewer.cli.console import tell, warn
from viewer.formats.load import load_mesh
from viewer.formats.registry import READ_SUFFIXES
from viewer.mesh.clip import clip_named
from viewer.mesh.mesh import Mesh
from viewer.notation.numbers import parse_number
from viewer.resources import model_path
from viewer.rotation.vectors import Y
from viewer.scene.camera import VIEWS, Camera
from viewer.scene.framing import framed
from viewer.scene.measuring import Measure
from viewer.scene.model import Model
from viewer.scene.motion import paired_moments
from viewer.scene.pose import Pose
from viewer.scene.pose_flags import POSE_FLAGS, PoseBuilder
from viewer.scene.scene import Scene, fitting_scale
from viewer.scene.section import Section


def open_mesh(path: Path) -> Mesh:
    mesh = load_mesh(path)
    warn(mesh.warnings, path)
    return mesh


def take_logs(args: Namespace, paths: list[Path]) -> list[Path]:
    """A log among the files stands for --track, and a second for --against. Gives the others."""
    doubtful = [path for path in paths if path.suffix.lower() not in READ_SUFFIXES]
    if not doubtful:
        return paths
    from viewer.tracks.detect import is_log

    logs = [*filter(is_log, doubtful)]
    if len(logs) > 1 + (args.against is None):
        raise ValueError(f"that is {len(logs)} logs: give one to play, or two to compare")
    for side, log in zip(("steps", "against"), logs, strict=False):
        setattr(args, side, (("--track", [str(log)]), *(getattr(args, side) or ())))
    return [path for path in paths if path not in logs]


def open_scene(args: Namespace) -> Scene:
    """For a command that takes one model."""
    check_pose(args)
    return build_scene(args, open_mesh(model_path(args.model)))


def pose_builder(args: Namespace, mesh: Mesh | None) -> PoseBuilder:
    flags = {flag for flag, _ in (*args.steps, *(args.against or ()))}
    if "--look-at" not in flags and (args.upright or (args.forward and "--track" not in flags)):
        raise ValueError("--forward and --upright only work with --look-at")
    up = args.up or (Model(mesh).default_up if mesh else Y)
    lenient = args.against is not None
    return PoseBuilder(mesh, up, args.forward, args.upright, lenient, logs=args.logs)


def build_pose(args: Namespace, mesh: Mesh | None) -> tuple[Pose, list[str]]:
    """The pose, and notes on how it was read and what had to be repaired."""
    builder = posed(args, mesh)
    return builder.pose, builder.notes


def posed(args: Namespace, mesh: Mesh | None) -> PoseBuilder:
    builder = pose_builder(args, mesh)
    builder.apply(args.steps)
    if twin := builder.twin:
        warn(twin.mesh.warnings, twin.mesh.path)
        warn(twin.doubts)
    return builder


def build_sides(args: Namespace, mesh: Mesh | None) -> tuple[PoseBuilder, PoseBuilder, list[str]]:
    """What was got, what was expected, and notes. Bare numbers are read so that they fit."""
    got, expected = builders = pose_builder(args, mesh), pose_builder(args, mesh)
    pairs = [*zip(builders, (args.steps, args.against), strict=True)]
    gots, expecteds = (builder.sides(steps) for builder, steps in pairs)
    if len(gots) * len(expecteds) > 1:
        from viewer.diagnosis.verdict import fitting_readings

        for builder, side in zip(builders, fitting_readings(gots, expecteds), strict=False):
            builder.choices = side.assumed
        for builder, steps in pairs:
            builder.apply(steps)  # with nothing chosen, this asks
    if moments := paired_moments(got.motion, expected.motion):
        got.moment, expected.moment = moments
        for builder, steps in pairs:
            builder.apply(steps)
    notes = [f"got: {note}" for note in got.notes]
    return got, expected, notes + [f"expected: {note}" for note in expected.notes]


def check_pose(args: Namespace) -> None:
    """Report a bad pose flag once, before any model is read."""
    _take_clip_moment(args)
    plain = copy(args)
    for side in ("steps", "against") if args.against else ("steps",):
        setattr(plain, side, [s for s in getattr(args, side) if not POSE_FLAGS[s[0]].needs_mesh])
    notes = build_pose(plain, None)[1] if args.against is None else build_sides(plain, None)[2]
    for note in notes:
        tell(f"note: {note}")


def _take_clip_moment(args: Namespace) -> None:
    """With no --track to follow, --at is a moment of the model's own animation."""
    flags = [flag for flag, _ in (*args.steps, *(args.against or ()))]
    if "clip" in args and "--track" not in flags and flags.count("--at") == 1:
        for side in ("steps", "against") if args.against else ("steps",):
            for _, (text,) in (step for step in getattr(args, side) if step[0] == "--at"):
                args.clip_moment = parse_number(text.removesuffix("s"), "--at: the moment")
            setattr(args, side, tuple(step for step in getattr(args, side) if step[0] != "--at"))


def build_scene(args: Namespace, mesh: Mesh) -> Scene:
    if args.vertex is not None and args.vertex >= len(mesh.positions):
        raise ValueError(f"--vertex: the model's last vertex is {len(mesh.positions) - 1}")
    model = Model(mesh, args.pivot)
    warn(model.pivot_warnings())
    azimuth, elevation = args.orbit or VIEWS[args.view]
    up = args.up or model.default_up
    if args.against is None:
        got, expected = posed(args, mesh), None
    else:
        got, expected, _ = build_sides(args, mesh)
    scene = Scene(
        model,
        got.pose,
        Camera(up, azimuth, elevation, args.zoom or 1.0, args.focus, args.orthographic),
        mode=args.mode or ("shader" if args.shader else "cpu"),
        shader=args.shader,
        lighting=args.lighting or "plain",
        overlays=frozenset(args.show),
        background=args.background,
        samples=args.samples,
        scale=args.scale or fitting_scale(args.size),
        vertex=args.vertex,
        measure=reduce(lambda m, point: m.with_point(mesh, point), args.measure or (), Measure()),
        given=got.side,
        expected=expected.side if expected else None,
        twin=got.twin,
        section=args.section and Section.typed(*args.section),
        motion=got.motion,
        expected_motion=expected.motion if expected else None,
    ).at(expected.moment if expected and not got.motion else got.moment)
    scene = _with_clip(scene, args)
    warn(args.shader.warnings(scene.pose, scene.mode) if args.shader else [])
    return scene if args.zoom or getattr(args, "turntable", None) else framed(scene, args.size)


def _with_clip(scene: Scene, args: Namespace) -> Scene:
    if args.clip is None and args.clip_moment is None:
        return scene
    if not (clips := scene.model.mesh.clips):
        raise ValueError("the model has no animation for --clip or --at; for a log, add --track")
    number = clip_named(clips, args.clip or "1")
    moment, end = scene.moment if scene.motion else args.clip_moment or 0.0, clips[number].duration
    if not (scene.motion or 0 <= moment <= end + 1e-6):
        warn([f"the clip runs from 0 to {end:.6g} s, so its nearest end is shown"])
    return replace(scene, clip=number).at(moment)
