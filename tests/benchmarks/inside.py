"""The figures that are taken inside one process: accuracy, calls, reading, picks and poses.

Usage: inside.py FOLDER
"""

import statistics
import sys
import timeit
import tracemalloc
from pathlib import Path

import numpy as np
import scipy
from scipy.spatial.transform import Rotation

from tests.render.test_glsl import evaluate
from tests.rotation.cases import align_faults, hard_pairs
from viewer import load_mesh, save_mesh
from viewer.mesh.mesh import Mesh
from viewer.render.headless import headless_context
from viewer.rotation import align_matrix, axis_angle_matrix
from viewer.rotation.turn import Turn
from viewer.scene import orient, pointer
from viewer.scene.model import Model
from viewer.scene.scene import Scene


def medians(*calls, number=1, rounds=5):
    """Seconds for each call. They take turns, so that a change in load falls on all."""
    times = [[timeit.timeit(call, number=number) / number for call in calls] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def rotation_calls():
    u, d = np.array([1.0, 2, 3]), np.array([-3.0, 1, -2])
    print("\n| one call | rodview | SciPy | ratio | target |\n" + "| --- " * 5 + "|")
    for name, ours, theirs, target in (
        (
            "axis_angle_matrix",
            lambda: axis_angle_matrix(u, 0.7),
            lambda: Rotation.from_rotvec(u).as_matrix(),
            0.5,
        ),
        ("align_matrix", lambda: align_matrix(u, d), lambda: Rotation.align_vectors(d, u), 0.25),
    ):
        a, b = medians(ours, theirs, number=1000, rounds=9)
        print(f"| `{name}` | {a * 1e6:.1f} µs | {b * 1e6:.1f} µs | {a / b:.2f} | {target} |")


def accuracy():
    pairs = hard_pairs(200)
    singles = pairs.astype(np.float32)
    print(
        f"\n| align, worst of {len(pairs):,} pairs | miss | shear | detour |\n" + "| --- " * 4 + "|"
    )
    for name, matrices, given in (
        ("`align_matrix`", [align_matrix(u, d)[:3, :3] for u, d in pairs], pairs),
        (
            "`alignMatrix` in GLSL",
            evaluate(headless_context(), "alignMatrix(a, b)", singles),
            singles,
        ),
        (
            f"SciPy {scipy.__version__}",
            [Rotation.align_vectors(d, u)[0].as_matrix() for u, d in pairs],
            pairs,
        ),
    ):
        print(f"| {name} |", " | ".join(f"{n:.1e}" for n in align_faults(matrices, given)), "|")


def orienting(folder):
    mesh = load_mesh(folder / "medium.ply")
    scene = Scene(Model(mesh))
    calls = {
        "pick": lambda: pointer.hit_under(scene, (1280, 720), (640, 360)),
        "lay flat": lambda: orient.laid_flat(Turn(), mesh, (0, 1, 0)),
        "principal axes": lambda: orient.along_principal_axes(Turn(), mesh),
    }
    print(f"\n| on {len(mesh.triangles):,} triangles | time |\n| --- | --- |")
    for name, seconds in zip(calls, medians(*calls.values(), rounds=3), strict=True):
        print(f"| {name} | {seconds * 1000:.0f} ms |")


def sheet(side):
    """A rippled square of 2 side² triangles."""
    x, y = np.indices((side + 1, side + 1)).reshape(2, -1) / side
    corner = np.arange((side + 1) ** 2).reshape(side + 1, -1)[:-1, :-1].reshape(-1, 1)
    quads = corner + np.array([0, side + 1, side + 2, 0, side + 2, 1])
    positions = np.column_stack([x, y, np.sin(40 * x * y) / 20]).astype(np.float32)
    return Mesh(positions, quads.reshape(-1, 3).astype(np.uint32))


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def growth(folder):
    print("\n| reading | 0.4 M | 4 M | time grows | memory grows |\n" + "| --- " * 5 + "|")
    for suffix in ("ply", "stl", "glb", "obj", "off", "3mf"):
        paths = {side: folder / f"sheet-{side}.{suffix}" for side in (447, 1414)}
        for side, path in paths.items():
            save_mesh(sheet(side), path, overwrite=True)
        calls = [lambda path=path: load_mesh(path) for path in paths.values()]
        (t, big_t), (m, big_m) = medians(*calls, rounds=3), map(peak_megabytes, calls)
        print(
            f"| {suffix.upper()} | {t * 1000:.0f} ms, {m:.0f} MB "
            f"| {big_t * 1000:.0f} ms, {big_m:.0f} MB "
            f"| {big_t / t:.1f} × | {big_m / m:.1f} × |"
        )
        for path in paths.values():
            path.unlink()


if __name__ == "__main__":
    accuracy()
    rotation_calls()
    orienting(Path(sys.argv[1]))
    growth(Path(sys.argv[1]))
