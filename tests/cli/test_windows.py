"""What Windows does to a command, simulated."""

import errno
import os
import subprocess
import sys

import pytest

from tests.shapes import ROOT, save_box
from viewer.files.disk import message_of

CLOSED_PIPE = """
import errno, io, sys
from viewer.cli import run

class Closed(io.RawIOBase):
    def writable(self): return True
    def write(self, data): raise OSError(errno.EINVAL, "Invalid argument")

sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed()))
run()
"""


def test_wildcards_are_expanded(rodview, tmp_path):
    (tmp_path / "kit [2]").mkdir()
    for name in ("a.stl", "b.stl", "long.stl", "c.obj"):
        save_box(tmp_path / "kit [2]" / name)
    assert rodview("export -o out/", tmp_path / "kit [2]" / "?.stl", "kit*/*.obj").status == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"a.stl", "b.stl", "c.obj"}
    assert rodview("info --json out/*.obj").json["triangles"] == 12
    rodview("info out/*.stl").refused("out/*.stl matches 2 files")
    rodview("export out/*.ply -o more/").refused("out/*.ply", "none matches")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such names")
def test_a_file_whose_name_looks_like_a_wildcard_is_that_file(rodview, tmp_path):
    save_box(tmp_path / "a?.stl"), save_box(tmp_path / "ab.stl")
    assert rodview("info a?.stl").status == 0


@pytest.mark.parametrize("line", ["rotation --json", "--help", "export cube knot -o out/"])
def test_a_closed_pipe_ends_the_command_quietly(line, tmp_path):
    command = [sys.executable, "-c", CLOSED_PIPE, *line.split()]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (141, "")


def test_redirected_output_keeps_every_name(tmp_path):
    save_box(tmp_path / "零件.stl")
    command = [sys.executable, ROOT / "main.py", "export", "零件.stl", "图.stl", "-o", "out/"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
    assert "零件.stl" in done.stdout.decode()
    assert "图.stl" in done.stderr.decode()


def test_a_missing_file_has_one_wording():
    error = OSError(errno.ENOENT, "The system cannot find the file specified", "a.stl")
    assert message_of(error) == "a.stl: no such file or directory"
