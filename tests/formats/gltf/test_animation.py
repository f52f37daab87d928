"""Expected shapes come from SciPy's rotations and splines."""

import pickle

import numpy as np
import pytest
from PIL import Image
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation, Slerp

from tests.formats.gltf.building import CORNERS, single
from viewer import compare_images, save_mesh

KEYS = np.float32([0.5, 1.5, 4])
TURNS = Rotation.random(3, rng=1)
SHIFTS = np.float32([[1, 0, 0], [0, 2, 0], [0, 0, -3]])


def animate(gltf, path, values, node=0, interpolation="LINEAR", keys=KEYS, **details):
    sampler = {"input": gltf.accessor(keys), "output": gltf.accessor(values)}
    channel = {"sampler": 0, "target": {"node": node, "path": path}}
    samplers = [sampler | {"interpolation": interpolation}]
    gltf.add("animations", channels=[channel], samplers=samplers, **details)
    return gltf


def corners_at(gltf, folder, seconds):
    mesh = gltf.load(folder)
    assert mesh.warnings == ()
    return mesh.clips[0].shape_at(seconds).positions


@pytest.mark.parametrize("seconds", [0, 0.5, 0.8, 1.5, 3.9, 7])
@pytest.mark.parametrize("kind", [np.float32, np.int16])
def test_a_rotation_takes_the_shortest_arc_and_holds_at_its_ends(tmp_path, seconds, kind):
    xyzw = TURNS.as_quat() * [[1], [-1], [1]]
    gltf = animate(single(), "rotation", kind(xyzw * (32767 if kind is np.int16 else 1)))
    turn = Slerp(KEYS, TURNS)(np.clip(seconds, KEYS[0], KEYS[-1]))
    assert corners_at(gltf, tmp_path, seconds) == pytest.approx(turn.apply(CORNERS), abs=5e-4)


@pytest.mark.parametrize(("seconds", "key"), [(1.49, 0), (1.5, 1), (5, 2)])
def test_steps(tmp_path, seconds, key):
    gltf = animate(single(node={"scale": [2, 2, 2]}), "translation", SHIFTS, interpolation="STEP")
    assert corners_at(gltf, tmp_path, seconds) == pytest.approx(2 * CORNERS + SHIFTS[key])


@pytest.mark.parametrize("seconds", [0.7, 2.2])
def test_a_cubic_spline(tmp_path, seconds):
    slopes = np.float32([[1, 2, 3], [-2, 0, 1], [0.5, 4, 0]])
    values = np.stack([slopes, SHIFTS, slopes], axis=1).reshape(-1, 3)
    gltf = animate(single(), "translation", values, interpolation="CUBICSPLINE")
    shift = CubicHermiteSpline(KEYS, SHIFTS, slopes)(seconds)
    assert corners_at(gltf, tmp_path, seconds) == pytest.approx(CORNERS + shift, abs=1e-6)


def test_morph_weights(tmp_path):
    gltf, steps = single(), np.float32([CORNERS, np.ones_like(CORNERS)])
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor(step)} for step in steps]
    animate(gltf, "weights", np.float32([0, 1, 1, 0.5, 0, 0]))
    assert corners_at(gltf, tmp_path, 1) == pytest.approx(1.5 * CORNERS + 0.75)


def test_a_skin_follows_its_joint(tmp_path):
    gltf, upper = single(node={"skin": 0}), CORNERS[:, 1] > CORNERS[:, 1].mean()
    gltf.root(children=[2])
    gltf.add("nodes")
    gltf.add("skins", joints=[1, 2])
    gltf.attribute("JOINTS_0", np.uint8(np.outer(upper, [1, 0, 0, 0])))
    gltf.attribute("WEIGHTS_0", np.float32([[1, 0, 0, 0]] * len(CORNERS)))
    animate(gltf, "rotation", np.float32(TURNS.as_quat()), node=2)
    expected = np.where(upper[:, None], TURNS[1].apply(CORNERS), CORNERS)
    assert corners_at(gltf, tmp_path, 1.5) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "flaw",
    [
        {"keys": KEYS[::-1].copy()},
        {"keys": KEYS[:2]},
        {"keys": KEYS * np.nan},
        {"node": 9},
        {"interpolation": "BEZIER"},
    ],
)
def test_a_flawed_animation_leaves_the_model_and_the_other_clips(tmp_path, flaw):
    gltf = animate(animate(single(), "translation", SHIFTS, **flaw), "scale", SHIFTS, name="grow")
    mesh = gltf.load(tmp_path)
    assert [(clip.name, clip.duration) for clip in mesh.clips] == [("grow", 4)]
    assert "can't be played" in mesh.warnings[0]


def test_it_rests_until_asked_and_a_conversion_names_the_loss(tmp_path):
    mesh = pickle.loads(pickle.dumps(animate(single(), "translation", SHIFTS).load(tmp_path)))
    assert mesh.positions == pytest.approx(CORNERS)
    assert mesh.clips[0].shape_at(4).positions == pytest.approx(CORNERS + SHIFTS[2])
    assert "animation" in " ".join(save_mesh(mesh, tmp_path / "a.ply").warnings)


def test_render_draws_a_moment_of_a_clip_under_the_users_turn(ctx, rodview, tmp_path):
    centred = CORNERS - CORNERS.mean(axis=0)
    gltf = animate(single(centred), "scale", np.ones((3, 3), np.float32))
    animate(gltf, "rotation", np.float32(TURNS.as_quat()), name="Tumble").save(tmp_path / "a.glb")
    xyzw, small = ",".join(map(str, TURNS[1].as_quat())), "--size 160x120 --rotate x 30"
    rodview(f"render a.glb --quat-xyzw {xyzw} {small} -o turned.png")
    assert rodview(f"render a.glb --clip tumble --at 1.5 {small} -o at.png").status == 0
    assert compare_images("at.png", "turned.png")
    rodview(f"render a.glb {Image.open('at.png').text['rodview']} -o again.png")
    assert compare_images("again.png", "turned.png")
    rodview(f"render a.glb --clip 2 --speed 8 {small} -o all.gif")
    assert Image.open("all.gif").n_frames >= 11
    rodview("render a.glb --clip walk -o b.png").refused("no clip 'walk'", "Tumble")
    rodview("render cube --at 1 -o b.png").refused("no animation", "--track")
