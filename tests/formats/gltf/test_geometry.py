import DracoPy
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.gltf.building import Gltf, draco, instanced, single
from tests.formats.known_box import (
    AREA,
    CORNERS,
    FACES,
    SIZE,
    VOLUME,
    assert_is_box,
    assert_same_triangles,
    corners_of,
    volume,
)
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh

TURN = Rotation.from_rotvec([0.3, -0.5, 0.7])
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])


@pytest.mark.parametrize("name", ["box.glb", "box.gltf"])
def test_box(tmp_path, name):
    mesh = load_mesh(single().save(tmp_path / name))
    assert_is_box(mesh)
    assert (mesh.format, mesh.warnings) == (name[4:], ())
    assert not any(part.material for part in mesh.parts)


@pytest.mark.parametrize("uri", ["my%20data.bin", "my data.bin", "C:\\work\\MY DATA.BIN"])
def test_buffer_in_another_file(tmp_path, uri):
    gltf = single()
    (tmp_path / "my data.bin").write_bytes(gltf.binary)
    mesh = load_mesh(gltf.save(tmp_path / "box.gltf", uri))
    assert_is_box(mesh)
    assert len(mesh.stamps) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_json_in_any_encoding(tmp_path, encoding):
    path = tmp_path / "box.gltf"
    path.write_bytes(single().material(name="grün").text().encode(encoding))
    mesh = load_mesh(path)
    assert_is_box(mesh)
    assert mesh.parts[0].material.name == "grün"


def test_node_scales_then_turns_then_shifts(tmp_path):
    node = {"scale": [2, 3, 4], "rotation": TURN.as_quat().tolist(), "translation": [5, 6, 7]}
    expected = TURN.apply(CORNERS * [2, 3, 4]) + np.array([5, 6, 7])
    assert_same_triangles(corners_of(single(node=node).load(tmp_path)), expected[FACES], 1e-12)


def test_parent_matrix_applies_after_its_child(tmp_path):
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([TURN.as_matrix(), [1, 2, 3]])
    gltf = Gltf()
    child = gltf.add("nodes", mesh=gltf.mesh(), translation=[10, 0, 0])
    gltf.root(matrix=matrix.T.ravel().tolist(), children=[child])
    expected = TURN.apply(CORNERS + np.array([10, 0, 0])) + np.array([1, 2, 3])
    assert_same_triangles(corners_of(gltf.load(tmp_path)), expected[FACES], 1e-12)


def test_node_at_survey_coordinates_stays_sharp(tmp_path):
    place = np.array([512345.251, 5412345.127, 310.003])
    mesh = single(node={"translation": place.tolist()}).load(tmp_path)
    assert_same_triangles(corners_of(mesh), (CORNERS + place)[FACES], 1e-9)


@pytest.mark.parametrize("scale", [[-1, 1, 1], [-1, -1, 1], [-1, -1, -1], [3, -1, 0.5]])
def test_mirrored_node_faces_outwards(tmp_path, scale):
    normals = np.float32([[1, 2, 2]] * 8) / 3
    mesh = single(node={"scale": scale}).attribute("NORMAL", normals).load(tmp_path)
    assert volume(mesh) == pytest.approx(VOLUME * abs(np.prod(scale)))
    expected = normals / scale
    np.testing.assert_allclose(mesh.normals, expected / np.linalg.norm(expected[0]), atol=1e-6)


def test_mesh_is_drawn_by_each_of_its_nodes(tmp_path):
    gltf = single()
    gltf.root(mesh=0, scale=[-1, 1, 1])
    gltf.add("nodes", mesh=0, translation=[99, 0, 0])  # in no scene
    gltf.root(mesh=0, extensions={"KHR_node_visibility": {"visible": False}})
    mesh = gltf.load(tmp_path)
    assert (mesh.area, volume(mesh)) == pytest.approx((2 * AREA, 2 * VOLUME))
    assert mesh.bounds.tolist() == [[-1.5, 0, 0], [1.5, 2, 3]]


def test_gpu_instances_lie_inside_their_node(tmp_path):
    gltf = instanced(
        2,
        TRANSLATION=[[0, 0, 0], [10, 0, 0]],
        ROTATION=[[0, 0, 0, 1], TURN.as_quat()],
        SCALE=[[1, 1, 1], [2, 2, 2]],
    )
    gltf["nodes"][0]["scale"] = [1, 1, 3]
    copies = [CORNERS, TURN.apply(2 * CORNERS) + np.array([10, 0, 0])]
    expected = np.concatenate([copy[FACES] for copy in copies]) * [1, 1, 3]
    assert_same_triangles(corners_of(gltf.load(tmp_path)), expected, 1e-5)


def test_default_scene_is_the_one_drawn(tmp_path):
    gltf = single(node={"translation": [9, 9, 9]})
    gltf["scene"] = gltf.add("scenes", nodes=[gltf.add("nodes", mesh=0)])
    mesh = gltf.load(tmp_path)
    assert_is_box(mesh)
    assert mesh.warnings == ("not drawn: other scenes",)


@pytest.mark.parametrize("absent", [["scene"], ["scene", "scenes"], ["scene", "scenes", "nodes"]])
def test_file_without_a_scene(tmp_path, absent):
    gltf = single()
    for key in absent:
        del gltf[key]
    assert_is_box(gltf.load(tmp_path))


@pytest.mark.parametrize(
    ("mode", "order"), [(4, [0, 1, 2, 0, 2, 3]), (5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])]
)
@pytest.mark.parametrize("indexed", [True, False])
def test_triangles_strips_and_fans_face_the_same_way(tmp_path, mode, order, indexed):
    arrays = (SQUARE, order) if indexed else (SQUARE[order], None)
    mesh = single(*arrays, mode=mode).load(tmp_path)
    a, b, c = corners_of(mesh).swapaxes(0, 1)
    assert np.cross(b - a, c - a).tolist() == [[0, 0, 1]] * 2
    assert len(np.unique(mesh.positions, axis=0)) == 4


def test_points(tmp_path):
    mesh = single(CORNERS, [1, 7], mode=0).load(tmp_path)
    assert mesh.positions[mesh.points].tolist() == CORNERS[[1, 7]].tolist()
    assert not len(mesh.triangles)


def test_primitives_that_share_vertices(tmp_path):
    gltf = single(CORNERS, FACES[:4])
    rest = gltf.primitive | {"indices": gltf.accessor(np.uint8(FACES[4:]).ravel())}
    gltf["meshes"][0]["primitives"].append(rest)
    assert_is_box(gltf.load(tmp_path))


def test_sparse_values_replace_stored_ones(tmp_path):
    wrong = CORNERS.copy()
    wrong[[2, 5]] = 99
    gltf = single(wrong)
    gltf["accessors"][0]["sparse"] = gltf.sparse([2, 5], CORNERS[[2, 5]])
    assert_is_box(gltf.load(tmp_path))


def test_sparse_values_over_zeros(tmp_path):
    gltf = single()
    del gltf["accessors"][0]["bufferView"]
    gltf["accessors"][0]["sparse"] = gltf.sparse(range(1, 8), CORNERS[1:])
    assert_is_box(gltf.load(tmp_path))


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.uint16])
@pytest.mark.parametrize("normalized", [True, False])
def test_quantised_positions_with_padding(tmp_path, kind, normalized):
    low, high = (np.iinfo(kind).min, np.iinfo(kind).max)
    padded = np.zeros((8, 4), kind)
    padded[:, :3] = np.where(CORNERS, high, low)
    if normalized:
        low, high = max(low / high, -1), 1
    step = SIZE / (high - low)
    gltf = single(node={"scale": step.tolist(), "translation": (-low * step).tolist()})
    view = gltf.view(padded.tobytes(), byteStride=padded[0].nbytes)
    position = gltf.describe(padded[:, :3], bufferView=view, normalized=normalized)
    gltf.primitive["attributes"]["POSITION"] = position
    gltf["extensionsRequired"] = ["KHR_mesh_quantization"]
    assert_is_box(gltf.load(tmp_path))


def test_draco(tmp_path):
    mesh = draco(DracoPy.encode(CORNERS, FACES)).load(tmp_path)
    assert_is_box(mesh, 1e-3)
    assert not mesh.warnings


def test_draco_with_fewer_triangles_than_declared_warns(tmp_path):
    (warning,) = draco(DracoPy.encode(CORNERS, FACES[:10])).load(tmp_path).warnings
    assert "fewer triangles" in warning


def test_what_is_not_drawn_gets_one_warning(tmp_path):
    gltf = single()
    for mode in (1, 2, 3):
        gltf.root(mesh=gltf.mesh(CORNERS + 9, None, mode=mode))
    gltf.add("animations", channels=[], samplers=[])
    mesh = gltf.load(tmp_path)
    assert_is_box(mesh)
    (warning,) = mesh.warnings
    assert all(name in warning for name in ("animation", "lines"))


def test_file_of_only_lines_says_so(tmp_path):
    with pytest.raises(MeshError, match=r"no triangles or points.*lines"):
        single(mode=1).load(tmp_path)


@pytest.mark.parametrize("name", ["KHR_gaussian_splatting_compression", "ACME_magic"])
def test_extension_is_refused_by_name_only_if_required(tmp_path, name):
    gltf = single()
    gltf["extensionsUsed"] = [name]
    assert_is_box(gltf.load(tmp_path))
    gltf["extensionsRequired"] = [name]
    with pytest.raises(MeshError, match=f"not supported: {name}"):
        gltf.load(tmp_path)


def test_required_lighting_extension_is_a_warning(tmp_path):
    gltf = single()
    gltf["extensionsRequired"] = ["KHR_lights_punctual"]
    assert gltf.load(tmp_path).warnings == ("not drawn: KHR_lights_punctual",)
