"""The panel at the window's right, and the question that an ambiguous paste asks."""

import math

from slimgui import imgui

from viewer.files.errors import printable
from viewer.formats.registry import SUFFIXES
from viewer.notation.numbers import format_fixed, parse_pivot
from viewer.render.lettering import font_size
from viewer.scene.scene import MODES
from viewer.window.commands import COPY_FORMATS, run_command
from viewer.window.pose_fields import PoseFields, listed
from viewer.window.theme import PANEL_WIDTH
from viewer.window.widgets import LABEL_WIDTH, Fields, choice, command_row, heading, label, toggle
from viewer.window.workbench import Workbench

_FIXED = imgui.WindowFlags.NO_TITLE_BAR | imgui.WindowFlags.NO_RESIZE | imgui.WindowFlags.NO_MOVE
_OVERLAY_ROWS = (
    {
        "Formula": "show-construction",
        "Turn axis": "show-axis",
        "x y z": "show-axes",
        "Grid": "show-grid",
    },
    {"Readout": "show-readout", "Edges": "show-edges", "Flat": "show-flat", "Times": "timing"},
)


class Panel:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._fields = Fields(bench)
        self._pose = PoseFields(bench, self._fields)

    def draw(self, left: float, height: float) -> None:
        imgui.set_next_window_pos((left, 0))
        imgui.set_next_window_size((PANEL_WIDTH, height))
        with font_size(14):
            imgui.begin("panel", flags=_FIXED)
            self._title()
            self._pose.draw()
            self._clipboard()
            self._orient()
            self._show()
            imgui.end()

    def _title(self) -> None:
        bench = self._bench
        scene, playlist = bench.editor.scene, bench.playlist
        mesh = scene.model.mesh
        name = printable(playlist.paths[playlist.shown_index].name)
        with font_size(17):
            imgui.text(name if len(name) <= 32 else f"{name[:18]}…{name[-12:]}")
        counts = {"triangles": len(mesh.triangles), "points": len(mesh.points)}
        facts = [f"{count:,} {name}" for name, count in counts.items() if count]
        if len(playlist.paths) > 1:
            facts.append(f"model {playlist.shown_index + 1} of {len(playlist.paths)}")
        imgui.text_disabled(", ".join(facts))
        mode = MODES[choice(("CPU", "Shader", "Both"), MODES.index(scene.mode))]
        if mode == "split" != scene.mode:
            run_command(bench, "split")
        else:
            bench.editor.change(mode=mode)
        command_row(bench, {"Undo": "undo", "Redo": "redo", "Reset": "reset", "Help": "help"})

    def _clipboard(self) -> None:
        heading("Copy as")
        copies = {form: f"copy-{form}" for form in COPY_FORMATS}
        command_row(self._bench, copies | {"Paste…": "paste"})

    def _orient(self) -> None:
        bench, saver = self._bench, self._bench.saver
        model = bench.editor.scene.model
        heading("Orient")
        found = {"Lay flat": "lay-flat", "Principal axes": "principal-axes", "Snap": "snap"}
        command_row(bench, found)
        label("click to set")
        tools = {"Base": "pick-ground", "Forward": "pick-forward", "Pivot": "pick-pivot"}
        command_row(bench, tools, [f"pick-{bench.tool}"])
        label("pivot")
        decimals = max(4 - math.floor(math.log10(model.radius)), 1)
        shown = "center" if model.chosen_pivot is None else listed(model.pivot, decimals)
        self._fields.field("pivot", shown, lambda text: bench.editor.set_pivot(parse_pivot(text)))

        width = LABEL_WIDTH - imgui.get_style().item_spacing[0]
        if toggle("Save", False, width):
            run_command(bench, "save")
        imgui.set_item_tooltip("Ctrl+S")
        imgui.same_line()
        imgui.set_next_item_width(70)
        current = SUFFIXES.index(saver.suffix_for(model.mesh).lower())
        changed, chosen = imgui.combo("##format", current, SUFFIXES)
        if changed:
            saver.suffix = SUFFIXES[chosen]
        imgui.same_line()
        saver.ground = imgui.checkbox("at height 0", saver.ground)[1]

    def _show(self) -> None:
        bench = self._bench
        heading("Show")
        lit = {f"show-{name}" for name in bench.editor.scene.overlays} | bench.showing
        for row in _OVERLAY_ROWS:
            command_row(bench, row, lit)


def ask_which_reading(bench: Workbench, width: float, height: float) -> None:
    imgui.set_next_window_pos((width / 2, height / 2), pivot=(0.5, 0.5))
    imgui.push_style_var(imgui.StyleVar.WINDOW_ROUNDING, 8)
    imgui.push_style_var(imgui.StyleVar.BUTTON_TEXT_ALIGN, (0, 0.5))
    imgui.begin("paste", flags=_FIXED | imgui.WindowFlags.ALWAYS_AUTO_RESIZE)
    imgui.text("What are these numbers?")
    for number, reading in enumerate(bench.choices, 1):
        turn = reading.pose.turn.positive
        if imgui.button(f"{number}    {reading.name}", (210, 0)):
            bench.take_reading(reading)
        imgui.same_line()
        degrees = format_fixed(math.degrees(turn.angle), 1)
        imgui.text_disabled(f" {degrees}° about {listed(turn.axis, 2)}")
    if imgui.button("Esc    cancel", (210, 0)):
        bench.choices = []
    imgui.end()
    imgui.pop_style_var(2)
