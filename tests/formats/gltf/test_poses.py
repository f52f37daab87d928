"""Skins, morph targets and Draco's integers, against the specification's formulas."""

import json

import DracoPy
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.gltf.building import draco, single
from tests.formats.known_box import (
    CORNERS,
    FACES,
    POSE,
    assert_same_triangles,
    corners_of,
    posed,
    volume,
)
from viewer.files.errors import MeshError
from viewer.files.output import Output
from viewer.formats.common.source import Source
from viewer.formats.gltf.rewriter import rewrite
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh

HIP = Rotation.from_rotvec([0.4, 0.1, -0.7])
KNEE = Rotation.from_rotvec([0, 0.9, 0.2])
BIND = np.array([0, -1, 0.5])
SHARES = np.float32([0, 0, 51, 51, 204, 204, 255, 255])[:, None] / 255  # the knee's
NORMALS = np.float32([[0, 0.6, 0.8]] * 8)


def by_hip(points):
    return HIP.apply(2 * points) + np.array([1, 2, 3])


def skinned(points, bind=BIND):
    by_knee = by_hip(KNEE.apply(points + bind) + np.array([0, 1, 0]))
    return (1 - SHARES) * by_hip(points) + SHARES * by_knee


def add_skeleton(gltf, in_scene=True):
    knee = gltf.add("nodes", rotation=KNEE.as_quat().tolist(), translation=[0, 1, 0])
    hip = gltf.add("nodes", rotation=HIP.as_quat().tolist(), children=[knee])
    armature = gltf.add("nodes", scale=[2, 2, 2], translation=[1, 2, 3], children=[hip])
    gltf["scenes"][0]["nodes"] += [armature] if in_scene else []
    binds = np.float32([np.eye(4)] * 2)
    binds[1, 3, :3] = BIND
    skin = {"joints": [hip, knee], "inverseBindMatrices": gltf.accessor(binds.reshape(2, 16))}
    gltf["nodes"][0] |= {"skin": gltf.add("skins", **skin), "translation": [50, 0, 0]}
    return gltf


def first_columns(*columns):
    return np.pad(np.hstack(columns), [(0, 0), (0, 4 - len(columns))])


JOINTS, WEIGHTS = np.uint8([[0, 1, 0, 0]] * 8), first_columns(1 - SHARES, SHARES)


def leg(in_scene=True):
    gltf = add_skeleton(single(), in_scene)
    return gltf.attribute("JOINTS_0", JOINTS).attribute("WEIGHTS_0", WEIGHTS)


def assert_at(mesh, points, tolerance=1e-5):
    assert_same_triangles(corners_of(mesh), points[FACES], tolerance)


WEIGHTINGS = {
    "floats": lambda gltf: gltf,
    "bytes": lambda gltf: gltf.attribute(
        "WEIGHTS_0", np.uint8(np.rint(WEIGHTS * 255)), normalized=True
    ),
    "a sum that is not 1": lambda gltf: gltf.attribute("WEIGHTS_0", WEIGHTS * np.float32(0.9)),
    "junk in unused places": lambda gltf: gltf.attribute("JOINTS_0", np.uint16([[0, 1, 9, 9]] * 8)),
    "two sets": lambda gltf: (
        gltf.attribute("WEIGHTS_0", first_columns(1 - SHARES))
        .attribute("JOINTS_1", np.ones((8, 4), np.uint8))
        .attribute("WEIGHTS_1", first_columns(SHARES))
    ),
}


@pytest.mark.parametrize("weighting", WEIGHTINGS)
def test_joints_place_a_skinned_mesh_and_its_node_does_not(tmp_path, weighting):
    mesh = WEIGHTINGS[weighting](leg()).load(tmp_path)
    assert_at(mesh, skinned(CORNERS))
    assert mesh.warnings == ()


def test_missing_inverse_bind_matrices_are_identities(tmp_path):
    gltf = leg()
    del gltf["skins"][0]["inverseBindMatrices"]
    assert_at(gltf.load(tmp_path), skinned(CORNERS, bind=0))


def test_normals_follow_the_joints(tmp_path):
    mesh = leg().attribute("NORMAL", NORMALS).load(tmp_path)
    blend = HIP.apply((1 - SHARES) * NORMALS + SHARES * KNEE.apply(NORMALS))
    np.testing.assert_allclose(
        mesh.normals, blend / np.linalg.norm(blend, axis=1)[:, None], 0, 1e-6
    )


def test_a_mirrored_and_stretched_joint_leaves_the_mesh_facing_out(tmp_path):
    gltf = leg().attribute("NORMAL", NORMALS)
    gltf.attribute("WEIGHTS_0", np.float32([[1, 0, 0, 0]] * 8))
    gltf["nodes"][2]["scale"] = [1, -3, 4]
    mesh = gltf.load(tmp_path)
    assert volume(mesh) == pytest.approx(9 * 8 * 12)
    np.testing.assert_allclose(mesh.normals, [HIP.apply([0, -1, 1]) / np.sqrt(2)] * 8, 0, 1e-6)


def test_one_mesh_on_a_skinned_and_a_plain_node(tmp_path):
    gltf = leg()
    gltf.root(mesh=0, translation=[0, 9, 0])
    both = np.concatenate([skinned(CORNERS)[FACES], (CORNERS + np.array([0, 9, 0]))[FACES]])
    assert_same_triangles(corners_of(gltf.load(tmp_path)), both, 1e-5)


@pytest.mark.parametrize("suffix", ["glb", "gltf", "obj"])
@pytest.mark.parametrize("skeleton", ["in the scene", "outside", "outside, with a mesh"])
def test_a_skinned_mesh_is_saved_as_shown_again_and_again(tmp_path, skeleton, suffix):
    gltf = leg(in_scene=skeleton == "in the scene")
    if "mesh" in skeleton:
        gltf["nodes"][1]["mesh"] = 0
    mesh, expected = gltf.load(tmp_path), skinned(CORNERS)
    for name in "once", "twice":
        warnings = save_mesh(mesh, tmp_path / f"{name}.{suffix}", POSE)
        assert ("skins" in str(warnings)) == (mesh.format == "glb" and suffix == "obj")
        mesh, expected = load_mesh(tmp_path / f"{name}.{suffix}"), posed(expected)
        assert_at(mesh, expected)


def test_the_pose_node_takes_a_scale_and_is_updated(tmp_path):
    path, expected = leg().save(tmp_path / "leg.glb"), skinned(CORNERS)
    for step, scale in enumerate([1000, 1, 1e-6, 25.4]):
        with Output(tmp_path / f"{step}.gltf") as output:
            rewrite(Source(path), np.diag([scale] * 3 + [1]) @ POSE, output)
        path, expected = output.path, scale * posed(expected)
        assert_at(load_mesh(path), expected, 1e-6 * np.abs(expected).max())
        assert len(json.loads(path.read_text())["nodes"]) == 5


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda gltf: gltf.attribute("JOINTS_0", JOINTS * np.uint8(7)), "joint 7 of the 2"),
        (lambda gltf: gltf["skins"][0]["joints"].append(0), "2 matrices for 3 joints"),
        (lambda gltf: gltf["skins"][0]["joints"].append(9), r"nodes\[9\]"),
        (lambda gltf: gltf["nodes"][1].update(children=[3]), "cycle"),
    ],
)
def test_a_broken_skin_is_refused(tmp_path, spoil, message):
    gltf = leg(in_scene=False)
    spoil(gltf)
    with pytest.raises(MeshError, match=message):
        gltf.load(tmp_path)


def add_targets(gltf):
    """One doubles the box; the other, which is sparse, lifts its last corner by 4."""
    lift = gltf.describe(np.float32(CORNERS), sparse=gltf.sparse([7], [[0, 0, 4]]))
    tilt = gltf.accessor(np.int8([[127, 0, 0]] * 8), normalized=True)
    growth = {"POSITION": gltf.accessor(np.float32(CORNERS)), "NORMAL": tilt}
    gltf.primitive["targets"] = [growth, {"POSITION": lift}]
    gltf["meshes"][0]["weights"] = [1, 0.25]
    return gltf


def morphed(growth, lift):
    return CORNERS * (1 + growth) + np.outer(np.arange(8) == 7, [0, 0, 4 * lift])


def test_a_node_has_the_weights_of_its_mesh_or_its_own(tmp_path):
    gltf = add_targets(single())
    gltf.root(mesh=0, weights=[-0.5, 1])
    gltf.root(mesh=0, weights=[0, 0])
    expected = [morphed(*weights)[FACES] for weights in [(1, 0.25), (-0.5, 1), (0, 0)]]
    assert_same_triangles(corners_of(gltf.load(tmp_path)), np.concatenate(expected))


def test_normals_are_morphed(tmp_path):
    mesh = add_targets(single().attribute("NORMAL", NORMALS)).load(tmp_path)
    np.testing.assert_allclose(mesh.normals, [np.array([1, 0.6, 0.8]) / np.sqrt(2)] * 8, 0, 1e-6)


def test_targets_apply_before_the_skin(tmp_path):
    assert_at(add_targets(leg()).load(tmp_path), skinned(morphed(1, 0.25)))


def compressed(flagged=False, **attributes):
    """The box with these attributes in its Draco data. Signed ones are relabelled there."""
    unsigned = {
        n: a.view(a.dtype.str.replace("i", "u")) for n, a in enumerate(attributes.values(), 9)
    }
    data = DracoPy.encode(CORNERS, FACES, 20, preserve_order=True, generic_attributes=unsigned)
    for number, values in enumerate(attributes.values(), 9):
        if values.dtype.kind != "f":
            code, width = 2 * values.itemsize, values.shape[1]
            new = [4, code - (values.dtype.kind == "i"), width, flagged, number]
            data = data.replace(bytes([4, code, width, 0, number]), bytes(new))
    gltf = draco(data)
    ids = gltf.primitive["extensions"]["KHR_draco_mesh_compression"]["attributes"]
    for number, (name, values) in enumerate(attributes.items(), 9):
        normalized = values.dtype.kind != "f" and name != "JOINTS_0"
        gltf.primitive["attributes"][name] = gltf.describe(values, normalized=normalized)
        ids[name] = number
    return gltf


@pytest.mark.parametrize("flagged", [False, True])
@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int16, np.uint16])
def test_normalised_integers_in_draco_data(tmp_path, dtype, flagged):
    top = np.iinfo(dtype).max
    stored = dtype(CORNERS * (top // 3))
    colors = np.array([[top, 0, top]] * 8, dtype)
    gltf = compressed(flagged, POSITION=stored, COLOR_0=colors, TEXCOORD_0=stored[:, :2].copy())
    mesh = gltf.load(tmp_path)
    assert_at(mesh, stored / top)
    np.testing.assert_allclose(mesh.uvs, stored[:, :2] / top, 1e-6)
    assert mesh.colors.tolist() == [[255, 0, 255, 255]] * 8


def test_plain_integers_in_draco_data(tmp_path):
    gltf = compressed(POSITION=np.int16(CORNERS * 200))
    gltf["accessors"][-1]["normalized"] = False
    assert_at(gltf.load(tmp_path), CORNERS * 200)


def test_a_skin_and_targets_on_draco_data(tmp_path):
    weights = np.uint16(np.rint(WEIGHTS * 65535))
    gltf = compressed(POSITION=np.float32(CORNERS), JOINTS_0=JOINTS, WEIGHTS_0=weights)
    assert_at(add_targets(add_skeleton(gltf)).load(tmp_path), skinned(morphed(1, 0.25)), 1e-4)
