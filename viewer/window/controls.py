"""The one table of controls. It binds input to named commands, and feeds the help and the docs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Control:
    label: str
    action: str
    bindings: dict[str, str]  # a chord, and the name of its command


def _keys(action: str, bindings: dict[str, str]) -> Control:
    return Control(", ".join(bindings), action, bindings)


CONTROLS = {
    "Turn": (
        Control("left drag", "turn the model, or move the target", {"left drag": "turn"}),
        Control("X, Y, Z + drag", "turn about that axis alone", {}),
        Control(
            "arrows, Q, E",
            "turn about the screen's axes; Shift slows",
            {
                "Left": "turn-left",
                "Right": "turn-right",
                "Up": "turn-up",
                "Down": "turn-down",
                "Q": "roll-left",
                "E": "roll-right",
            },
        ),
        Control(
            "X, Y, Z",
            "turn 15° about that axis; Shift reverses",
            {key: f"step-{key.lower()}" for key in "XYZ"}
            | {f"Shift+{key}": f"step-back-{key.lower()}" for key in "XYZ"},
        ),
        _keys("spin about the current axis", {"Space": "spin"}),
        _keys("look-at mode; keep it upright", {"L": "look-at", "U": "upright"}),
        _keys("reset the pose", {"R": "reset"}),
        _keys("undo, redo", {"Ctrl+Z": "undo", "Ctrl+Shift+Z": "redo"}),
        _keys("copy the pose as flags; paste any notation", {"Ctrl+C": "copy", "Ctrl+V": "paste"}),
    ),
    "Orient": (
        _keys("lay flat on the best face", {"B": "lay-flat"}),
        _keys("principal axes along x, y and z", {"P": "principal-axes"}),
        _keys("snap to the nearest axis-aligned pose", {"N": "snap"}),
        Control("D, then click", "put that face on the ground", {"D": "pick-ground"}),
        Control("T, then click", "point that face at the target", {"T": "pick-forward"}),
        Control(
            "O, then click",
            "pivot on that point; Shift+O centres it",
            {"O": "pick-pivot", "Shift+O": "center-pivot"},
        ),
    ),
    "Camera": (
        Control("right drag", "orbit", {"right drag": "orbit"}),
        Control(
            "middle drag",
            "pan; so does Shift + right drag",
            {"middle drag": "pan", "Shift+right drag": "pan"},
        ),
        Control("wheel", "zoom", {}),
        _keys(
            "front, right, top, isometric",
            {"1": "view-front", "3": "view-right", "7": "view-top", "9": "view-iso"},
        ),
        _keys("orthographic or perspective", {"5": "orthographic"}),
    ),
    "Show": (
        _keys("CPU or shader; both side by side", {"C": "mode", "V": "split"}),
        _keys("the formula; a click picks its vertex", {"F": "show-construction"}),
        _keys("grid, axes", {"G": "show-grid", "A": "show-axes"}),
        _keys("edges, flat shading", {"W": "show-edges", "S": "show-flat"}),
        _keys("help, panel, frame times", {"H": "help", "Tab": "panel", "I": "timing"}),
    ),
    "Files": (
        Control("drop a file", "open it", {}),
        _keys("previous and next model", {"Page Up": "previous", "Page Down": "next"}),
        _keys("save the turned model", {"Ctrl+S": "save"}),
        _keys("screenshot", {"F12": "screenshot"}),
        _keys("quit, and print the pose", {"Esc": "quit"}),
    ),
}

BINDINGS = {
    chord: command
    for section in CONTROLS.values()
    for control in section
    for chord, command in control.bindings.items()
}


def chord_for(command: str) -> str | None:
    return next((chord for chord, bound in BINDINGS.items() if bound == command), None)
