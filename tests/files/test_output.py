"""A file appears whole or not at all."""

import errno
import os
import signal
import stat

import numpy as np
import pytest

from tests.formats.gltf.building import textured
from tests.formats.ordeals import run_python
from viewer.files import staged_file
from viewer.files.errors import MeshError
from viewer.files.output import Output, write_atomically
from viewer.formats.registry import SUFFIXES
from viewer.formats.save import save_mesh

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits or modes")

SAVE = """
import os, resource, signal, sys
import numpy
from viewer.files.errors import MeshError
from viewer.formats.load import load_mesh
from viewer.formats.save import save_mesh
mesh = load_mesh(sys.argv[1])
{trouble}
for path in sys.argv[2:]:
    try:
        save_mesh(mesh, path, numpy.eye(4), overwrite=True)
    except MeshError as error:
        print(error)
"""


@pytest.fixture(params=["as on this system", "hidden name", "no hard links"])
def folder(request, tmp_path, monkeypatch):
    """A folder on each kind of file system."""

    def refuse(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param != "as on this system":
        monkeypatch.setattr(staged_file, "_open_nameless", lambda _: None)
    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", refuse)
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_replaces_only_when_told_to(folder):
    write_atomically(folder / "a", b"old", overwrite=False)
    with pytest.raises(FileExistsError):
        write_atomically(folder / "a", b"new", overwrite=False)
    assert contents(folder) == {"a": b"old"}
    write_atomically(folder / "a", b"new", overwrite=True)
    assert contents(folder) == {"a": b"new"}


def test_file_that_appears_meanwhile_is_not_replaced(folder):
    with pytest.raises(FileExistsError), Output(folder / "a") as output:
        output.side_file("b", b"side")
        (folder / "a").write_bytes(b"theirs")
    assert contents(folder) == {"a": b"theirs"}


def test_interruption_leaves_the_old_file(folder):
    (folder / "a").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), Output(folder / "a", overwrite=True) as output:
        output.write(bytes(100_000))
        output.side_file("b", b"side")
        raise KeyboardInterrupt
    assert contents(folder) == {"a": b"old"}


@pytest.mark.parametrize("syncs_that_fit", range(4))
def test_disk_that_fills_between_files_leaves_none(folder, monkeypatch, syncs_that_fit):
    room = iter(range(syncs_that_fit))

    def sync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    (folder / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(OSError, match="No space"), Output(folder / "a", overwrite=True) as output:
        output.side_file("b", b"side")
        output.side_file("c", b"side")
    assert contents(folder) == {"a": b"old"}


def test_side_file_never_replaces_another_or_leaves_the_folder(tmp_path):
    (tmp_path / "wood.png").write_bytes(b"oak")
    with Output(tmp_path / "a", overwrite=True) as output:
        assert output.side_file("wood.png", b"oak") == "wood.png"
        assert output.side_file("wood.png", b"ash") == "wood-2.png"
        assert output.side_file("../b c", b"elm") == "_b_c"
    assert contents(tmp_path) == {
        "a": b"",
        "wood.png": b"oak",
        "wood-2.png": b"ash",
        "_b_c": b"elm",
    }


@posix_only
def test_replacing_keeps_the_mode_and_follows_a_link(folder):
    (folder / "a").touch(0o600)
    (folder / "link").symlink_to("a")
    write_atomically(folder / "link", b"new", overwrite=True)
    assert (folder / "link").is_symlink() and (folder / "a").read_bytes() == b"new"
    assert stat.S_IMODE((folder / "a").stat().st_mode) == 0o600


@posix_only
def test_pipe_is_never_replaced(tmp_path):
    os.mkfifo(tmp_path / "a.stl")
    with pytest.raises(MeshError, match="not a file"):
        save_mesh(textured().load(tmp_path), tmp_path / "a.stl", np.eye(4), overwrite=True)


@pytest.fixture
def source_and_old_files(tmp_path):
    source = textured().save(tmp_path / "source" / "box.glb")
    (tmp_path / "out").mkdir()
    paths = [tmp_path / "out" / f"old{suffix}" for suffix in SUFFIXES]
    for path in paths:
        path.write_bytes(b"old")
    return source, paths


@posix_only
def test_full_disk_harms_no_old_file(source_and_old_files):
    source, paths = source_and_old_files
    trouble = "resource.setrlimit(resource.RLIMIT_FSIZE, (60, 60)); sys.dont_write_bytecode = True"
    result = run_python(SAVE.format(trouble=trouble), source, *paths)
    assert result.stdout.count("can't be saved: file too large") == len(paths), result
    assert contents(paths[0].parent) == {path.name: b"old" for path in paths}


@posix_only
def test_kill_harms_no_old_file(source_and_old_files):
    source, paths = source_and_old_files
    trouble = "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)"
    result = run_python(SAVE.format(trouble=trouble), source, paths[0])
    assert result.returncode == -signal.SIGKILL
    left = contents(paths[0].parent)
    assert all(left.pop(path.name) == b"old" for path in paths)
    assert all(name.startswith(".") for name in left)


def test_a_read_only_file_on_windows_stays_and_leaves_nothing_beside_it(tmp_path, monkeypatch):
    def refusing_read_only(act):
        def guarded(*paths):
            if os.path.lexists(paths[-1]) and not os.lstat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))
            act(*paths)

        return guarded

    (path := tmp_path / "a").write_bytes(b"old")
    path.chmod(stat.S_IREAD)
    monkeypatch.setattr(os, "replace", refusing_read_only(os.replace))
    monkeypatch.setattr(os, "unlink", refusing_read_only(os.unlink))
    with pytest.raises(PermissionError) as caught:
        write_atomically(path, b"new", overwrite=True)
    assert caught.value.filename == str(path)
    assert contents(tmp_path) == {"a": b"old"}
