import pytest


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("rendr cube -o a.png", "rodview render"),
        ("rotate --rotate x 9", "rodview rotation"),
        ("convert a.stl", "rodview export"),
        ("view a.stl", "rodview MODEL"),
        ("rotation --quat 1,0,0,0", "--quat-xyzw X,Y,Z,W"),
        ("rotation --quaternion=1,0,0,0", "--quat-wxyz W,X,Y,Z"),
        ("--quat 1 0 0 0", "--quat-wxyz"),
        ("rotation --quat_xyzw 1,0,0,0", "mean --quat-xyzw?"),
        ("rotation --rpy 1,2,3", "--euler xyz"),
        ("render --rotate 90 x -o a.png", "--rotate x 90"),
        ("rotation --rotate -30 -1,0,1", "--rotate -1,0,1 -30"),
        ("export cube --layflat -o a.stl", "--lay-flat"),
        ("render cube --out a.png", "--output"),
    ],
)
def test_the_form_that_was_meant(rodview, line, meant):
    rodview(line).refused(meant)


@pytest.mark.parametrize(
    ("line", "usage"), [("help", "rodview [MODEL"), ("help diff", "rodview diff")]
)
def test_help(rodview, capsys, line, usage):
    with pytest.raises(SystemExit, match="0"):
        rodview(line)
    assert f"usage: {usage}" in capsys.readouterr().out
