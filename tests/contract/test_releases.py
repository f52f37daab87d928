"""Each folder here was recorded from a release. Later ones may add, and change nothing."""

import importlib
import json
import shlex
import struct
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

import viewer
from tests.contract.record import described, flags, run
from tests.rotation.cases import about, gap
from tests.window.replay import Replay
from viewer.resources import model_path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/flags.json"))


def recorded(name):
    return [
        pytest.param(release, key, value, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, value in json.loads((release / f"{name}.json").read_text()).items()
    ]


def _words(line):
    return [float(w) if w[-1].isdigit() else w for w in line.replace(",", " ").split()]


def assert_holds(now, then, tolerance):
    """Objects may gain keys. Remarks may be reworded, but not go missing."""
    if isinstance(then, dict):
        for key, value in then.items():
            if key in ("notes", "warnings"):
                assert len(now[key]) >= len(value)
            elif key == "flags":
                assert_holds(_words(now[key]), _words(value), tolerance)
            else:
                assert_holds(now[key], value, tolerance)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair, tolerance)
    elif isinstance(then, float):
        if abs(abs(then) - 180) < tolerance:  # an angle whose sign hangs on the last bit
            now, then = abs(now), abs(then)
        assert now == pytest.approx(then, abs=tolerance)
    elif then is not None:
        assert now == then


@pytest.mark.parametrize(("release", "command", "then"), recorded("flags"))
def test_every_flag_is_still_taken(release, command, then):
    now = flags(command)
    for flag, taken in then.items():
        assert now[flag]["values"] == taken["values"], flag
        assert set(now[flag]["choices"]) >= set(taken["choices"]), flag


@pytest.mark.parametrize(("release", "line", "then"), recorded("commands"))
def test_commands_print_and_exit_as_they_did(ctx, tmp_path, monkeypatch, release, line, then):
    monkeypatch.chdir(tmp_path)
    # The knot is round about one axis, so its other two hang on the processor's rounding.
    tolerance = 1e-4 if "knot" in line and "--principal-axes" in line else 1e-9
    assert_holds(run(line, release), then, 5e-6 if line.startswith("compare") else tolerance)


@pytest.mark.parametrize(("release", "module", "then"), recorded("python"))
def test_python_calls_still_bind(release, module, then):
    for name, before in then.items():
        now = described(getattr(importlib.import_module(module), name))
        assert all(part in now for part in before), name
        if not isinstance(before[0], str):
            by_place = [p for p in before if p[1] != "KEYWORD_ONLY"]
            assert now[: len(by_place)] == by_place, name
            assert all(p[2] is not None for p in now if p not in before), name


def test_results_keep_their_attributes(ctx, tmp_path):
    mesh = viewer.load_mesh("cube")
    image = viewer.render_image(mesh, size=(8, 8))
    for result, names in (
        (mesh, "positions triangles bounds area format warnings"),
        (viewer.compare_images(image, image), "differing_pixels allowed_pixels difference"),
        (viewer.save_mesh(mesh, tmp_path / "a.ply"), "matrix warnings"),
    ):
        assert [name for name in names.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize(
    "picture",
    [path for release in RELEASES for path in sorted(release.glob("*.png"))],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_picture_is_drawn_again_from_its_own_flags(rodview, picture):
    text = Image.open(picture).text
    model, words = Path(text["Title"]).stem, shlex.split(text["rodview"])
    assert rodview(f"render {model} -o again.png --reference", picture, *words).status == 0
    assert set(words) <= set(shlex.split(Image.open("again.png").text["rodview"]))


@pytest.mark.parametrize(("release", "number", "copied"), recorded("copied"))
def test_copied_text_still_pastes(release, number, copied):
    window = Replay(model_path("cube"))
    window.clipboard = copied["text"]
    window.tap("Ctrl+V")
    assert gap(window.matrix, copied["matrix"]) < 1e-12


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_pose_node_opens_and_is_updated(rodview, release):
    posed = release / "posed.glb"
    corners = trimesh.load(posed).to_geometry().vertices
    assert viewer.load_mesh(posed).bounds == pytest.approx(trimesh.load(posed).bounds, abs=1e-6)

    assert rodview("export --rotate z 25 --pivot origin -o again.glb", posed).status == 0
    data = Path("again.glb").read_bytes()
    nodes = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])["nodes"]
    assert [node.get("name") for node in nodes].count("rodview pose") == 1
    again = trimesh.load("again.glb").to_geometry().vertices
    assert np.abs(again - corners @ about("z", 25).T).max() < 1e-6
