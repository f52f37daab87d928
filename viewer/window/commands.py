"""Runs a command by name: one of the scene's, or one that needs the window."""

from collections.abc import Callable
from functools import partial

from viewer.notation.code import as_glsl, as_numpy
from viewer.scene import describe
from viewer.scene.commands import COMMANDS, SEARCHES
from viewer.scene.scene import Scene
from viewer.window.paste import pasted
from viewer.window.workbench import TOOLS, Workbench

COPY_FORMATS: dict[str, Callable[[Scene], str]] = {
    "NumPy": lambda scene: as_numpy(scene.pose.matrix),
    "GLSL": lambda scene: as_glsl(scene.pose.matrix),
    "JSON": lambda scene: describe.as_json(scene.pose),
    "flags": lambda scene: " ".join(describe.placement_flags(scene)),
}


def run_command(bench: Workbench, name: str) -> None:
    bench.finish_search()  # so that Ctrl+S straight after B saves the pose that B finds
    with bench.reporting():
        if name in SEARCHES:
            bench.search(SEARCHES[name])
        elif name in COMMANDS:
            COMMANDS[name](bench.editor)
        else:
            WINDOW_COMMANDS[name](bench)


def _toggle(name: str, bench: Workbench) -> None:
    bench.showing ^= {name}


def _arm(tool: str, bench: Workbench) -> None:
    bench.tool = None if bench.tool == tool else tool


def _copy(form: str, bench: Workbench) -> None:
    bench.host.write_clipboard(COPY_FORMATS[form](bench.editor.scene))
    bench.messages.note(f"Copied the pose as {form}")


def _paste(bench: Workbench) -> None:
    bench.choices = pasted(bench.host.read_clipboard(), bench.editor.scene)
    if len(bench.choices) == 1:
        bench.take_reading(bench.choices[0])


def _screenshot(bench: Workbench) -> None:
    path = bench.host.screenshot(bench.editor.scene)
    bench.messages.say(str(path))
    bench.messages.note(f"Saved {path.absolute()}")


def _quit(bench: Workbench) -> None:
    """A question that is open takes the key first."""
    if bench.tool or bench.choices:
        bench.tool, bench.choices = None, []
    else:
        bench.host.close()


WINDOW_COMMANDS: dict[str, Callable[[Workbench], None]] = {
    **{name: partial(_toggle, name) for name in ("help", "panel", "timing")},
    **{f"pick-{tool}": partial(_arm, tool) for tool in TOOLS},
    **{f"copy-{form}": partial(_copy, form) for form in COPY_FORMATS},
    "copy": partial(_copy, "flags"),
    "paste": _paste,
    "previous": lambda bench: bench.playlist.step(-1),
    "next": lambda bench: bench.playlist.step(1),
    "save": lambda bench: bench.saver.start(bench.editor.scene),
    "screenshot": _screenshot,
    "quit": _quit,
}
