import pytest

from viewer.files.disk import cause_of
from viewer.files.finder import FileFinder


@pytest.mark.parametrize(
    "name",
    [
        "Maps/Café Wood.png",
        "maps\\CAFÉ WOOD.PNG",
        "Maps/Cafe\u0301 Wood.png",
        ' "Maps/Café Wood.png" ',
        "./Maps//Café Wood.png",
        "C:\\Users\\someone\\project\\Maps\\Café Wood.png",
        "file:///home/someone/Maps/Café Wood.png",
    ],
)
def test_name_typed_on_another_machine_is_found(tmp_path, name):
    path = tmp_path / "Maps" / "Café Wood.png"
    path.parent.mkdir()
    path.touch()
    assert FileFinder().find(name, [tmp_path]).samefile(path)


def test_exact_name_beats_a_shortened_one(tmp_path):
    (tmp_path / "maps").mkdir()
    for name in ("wood.png", "maps/wood.png"):
        (tmp_path / name).touch()
    assert FileFinder().find("maps/wood.png", [tmp_path]) == tmp_path / "maps/wood.png"


@pytest.mark.parametrize(
    "name", ["", ".", "gone.png", "a\0b", "\ud800", "x" * 300, "a/" * 9000], ids=range(7)
)
def test_impossible_name_is_just_not_found(tmp_path, name):
    assert FileFinder().find(name, [tmp_path]) is None


def test_cause_has_no_number_or_path():
    assert cause_of(OSError(13, "Permission denied", "model.stl")) == "permission denied"
    assert "memory" in cause_of(MemoryError())
