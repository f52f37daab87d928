from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.rotation.cases import about
from tests.shapes import save_box
from tests.tracks.motion import TIMES, WXYZ, XYZW, table
from viewer import compare_images


def test_the_size_as_posed_and_the_unit(rodview):
    save_box("cube.stl", (20, 20, 20), about("zx", 32, 10))
    assert rodview("info cube.stl --lay-flat --json").json["size"][0] > 25
    fields = rodview("info cube.stl --lay-flat --square --unit mm --json").json
    assert (fields["size"], fields["unit"]) == (pytest.approx([20] * 3, abs=1e-4), "mm")
    assert rodview("info cube --json").json["unit"] == "m"


def test_a_log(rodview):
    rows = np.r_[:40, 60:100]
    Path("a.csv").write_text(table("time,qw,qx,qy,qz", TIMES[rows], WXYZ[rows]))
    fields = rodview("info a.csv --json").json
    assert (fields["samples"], fields["duration_seconds"], fields["as"]) == (80, 1.98, "wxyz")
    assert (fields["gaps"], len(fields["warnings"])) == ([[0.78, 1.2]], 1)
    assert "50 Hz" in rodview("info --track a.csv").out


def test_a_bare_log_is_asked_about(rodview):
    Path("a.txt").write_text(table("", XYZW))
    rodview("info a.txt").refused("--as")
    assert rodview("info a.txt --as xyzw --json").json["duration_seconds"] is None
    assert rodview("info a.txt --as xyzw --rate 99 --json").json["duration_seconds"] == 1
    rodview("info").refused("MODEL")


@pytest.mark.parametrize("suffix", ["gif", "webp"])
def test_a_log_as_an_animation(ctx, rodview, suffix):
    Path("a.csv").write_text(table("time,qw,qx,qy,qz", TIMES[:21], WXYZ[:21]))
    line = "render cube --track a.csv --size 120x90"
    assert rodview(f"{line} -o a.{suffix}").status == 0
    rodview(f"{line} --at 0.2 -o moment.png")
    with Image.open(f"a.{suffix}") as frames:
        assert frames.n_frames == 11
        frames.seek(5)
        assert compare_images(np.asarray(frames.convert("RGB")), "moment.png", tolerance=3)
    rodview("render cube --speed 2 -o a.png").refused("--speed")
