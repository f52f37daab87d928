import gzip
import shutil
import sys
import tracemalloc

import numpy as np
import pytest
import trimesh

from tests.formats.gltf.building import rich, single
from tests.formats.known_box import CORNERS, FACES, assert_is_box, png
from tests.formats.ordeals import SAMPLES, run_python
from viewer.files.disk import stamp_of
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh

BOXES = [
    "zero_normals.stl",
    "binary_header_says_solid.stl",
    "binary_crlf_header.ply",
    "byte_order_mark.obj",
    "counts_joined_to_keyword.off",
    "interleaved.glb",
    "mesh_in_another_part.3mf",
]


@pytest.mark.parametrize("name", BOXES)
@pytest.mark.parametrize("renamed", ["download", "model.OBJ"])
def test_content_tells_the_format(tmp_path, name, renamed):
    mesh = load_mesh(shutil.copy(SAMPLES / name, tmp_path / renamed))
    assert (mesh.format, len(mesh.triangles)) == (name[-3:], 12)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \r\n", "empty"),
        (b"<!DOCTYPE html><html>", "HTML page"),
        (gzip.compress(b"solid"), "gzip"),
        (png(), "PNG picture"),
        (b"Dear diary", "none of the formats"),
    ],
    ids=["empty", "html", "gzip", "png", "text"],
)
def test_other_file_is_named_for_what_it_is(tmp_path, data, cause):
    (tmp_path / "model").write_bytes(data)
    with pytest.raises(MeshError, match=f"model: .*{cause}"):
        load_mesh(tmp_path / "model")


@pytest.mark.parametrize(
    ("name", "cause"), [("gone.glb", "gone.glb: "), ("", "a folder"), ("a\0b", "no file")]
)
def test_bad_path(tmp_path, name, cause):
    with pytest.raises(MeshError, match=cause):
        load_mesh(tmp_path / name)


def test_unused_vertices_are_dropped(tmp_path):
    positions = np.vstack([[np.nan, 99, 99], CORNERS])
    mesh = single(positions, FACES + 1).attribute("NORMAL", np.float32(positions)).load(tmp_path)
    assert_is_box(mesh)
    assert mesh.normals.tolist() == mesh.positions.tolist() == CORNERS.tolist()


@pytest.mark.parametrize(
    ("value", "cause"), [(np.nan, "not a finite"), (-np.inf, "not a finite"), (1e35, "the limit")]
)
def test_bad_coordinate_is_refused(tmp_path, value, cause):
    with pytest.raises(MeshError, match=cause):
        single(np.where(CORNERS == 3, value, CORNERS)).load(tmp_path)


def test_bad_normals_become_zero(tmp_path):
    normals = np.float32([[np.nan, 1, 0], *[[0, 0, 1]] * 7])
    mesh = single().attribute("NORMAL", normals).load(tmp_path)
    assert mesh.normals.tolist() == [[0, 0, 0], *[[0, 0, 1]] * 7]


def test_stamp_tells_a_change(tmp_path):
    mesh = single().load(tmp_path)
    assert mesh.stamps == {mesh.path: stamp_of(mesh.path)}
    rich().save(mesh.path)
    assert stamp_of(mesh.path) != mesh.stamps[mesh.path]
    mesh.path.unlink()
    assert stamp_of(mesh.path) is None


@pytest.mark.parametrize("name", BOXES)
def test_progress_runs_from_zero_to_one(name):
    shares = []
    load_mesh(SAMPLES / name, shares.append)
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


@pytest.mark.parametrize("kind", [ValueError, OSError, KeyboardInterrupt])
def test_progress_may_cancel_at_any_call(tmp_path, kind):
    for path in (rich().save(tmp_path / "rich.glb"), SAMPLES / "mesh_in_another_part.3mf"):
        shares = []
        load_mesh(path, shares.append)
        for allowed in range(len(shares)):
            calls = iter(range(allowed))

            def progress(_, calls=calls):
                if next(calls, None) is None:
                    raise kind("stop")

            with pytest.raises(kind, match=r"^stop$"):
                load_mesh(path, progress)


def test_plain_glb_needs_no_heavy_import():
    code = (
        "import sys, numpy; before = set(sys.modules)\n"
        "from viewer.formats.load import load_mesh; load_mesh(sys.argv[1])\n"
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before})"
    )
    imported = set(run_python(code, SAMPLES / "interleaved.glb").stdout.split())
    assert "viewer" in imported
    assert not imported & {"PIL", "DracoPy", "zipfile", "xml", "subprocess", "moderngl", "socket"}


@pytest.mark.parametrize("name", ["glb", "3mf"])
def test_memory_grows_in_step_and_no_loop_runs_over_the_faces(tmp_path, name):
    def cost(subdivisions):
        path = tmp_path / f"sphere.{name}"
        trimesh.creation.icosphere(subdivisions).export(path)
        load_mesh(path)  # so that imports are not counted
        events, usual = [], sys.getprofile()
        tracemalloc.start()
        sys.setprofile(lambda *_: events.append(None))
        try:
            triangles = len(load_mesh(path).triangles)
            return tracemalloc.get_traced_memory()[1] / triangles, len(events) / triangles
        finally:
            sys.setprofile(usual)
            tracemalloc.stop()

    (small_bytes, _), (large_bytes, calls) = cost(4), cost(6)
    assert large_bytes < 1.2 * small_bytes
    assert calls < 0.25
