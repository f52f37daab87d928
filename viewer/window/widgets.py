"""The panel's building blocks."""

from collections.abc import Callable, Iterable, Sequence

from slimgui import imgui

from viewer.render import palette
from viewer.window.commands import run_command
from viewer.window.controls import chord_for
from viewer.window.theme import ACCENT, rgba
from viewer.window.workbench import Workbench

LABEL_WIDTH = 78.0


def heading(text: str) -> None:
    imgui.push_style_color(imgui.Col.TEXT, rgba(palette.MUTED))
    imgui.separator_text(text)
    imgui.pop_style_color()


def label(text: str) -> None:
    """The next widget follows on the same line."""
    imgui.align_text_to_frame_padding()
    imgui.text_disabled(text)
    imgui.same_line(LABEL_WIDTH + imgui.get_style().window_padding[0])


def toggle(text: str, on: bool, width: float) -> bool:
    """A button that is lit while `on`."""
    if on:
        for slot in (imgui.Col.BUTTON, imgui.Col.BUTTON_HOVERED):
            imgui.push_style_color(slot, rgba(ACCENT))
    pressed = imgui.button(text, (width, 0))
    imgui.pop_style_color(2 * on)
    return pressed


def row_widths(texts: Sequence[str]) -> list[float]:
    """Widths that fill the rest of the line, with the same room round each text."""
    widths = [imgui.calc_text_size(text, True)[0] for text in texts]
    gaps = imgui.get_style().item_spacing[0] * (len(texts) - 1)
    spare = (imgui.get_content_region_avail()[0] - gaps - sum(widths)) / len(texts)
    return [width + spare for width in widths]


def choice(options: Sequence[str], current: int) -> int:
    """A row of buttons, of which one is lit."""
    for index, (text, width) in enumerate(zip(options, row_widths(options), strict=True)):
        if index:
            imgui.same_line()
        if toggle(text, index == current, width):
            current = index
    return current


def command_row(bench: Workbench, commands: dict[str, str], lit: Iterable[str] = ()) -> None:
    """A button for each text and command. Its tooltip teaches the key."""
    for index, (text, width) in enumerate(zip(commands, row_widths([*commands]), strict=True)):
        if index:
            imgui.same_line()
        if toggle(text, commands[text] in lit, width):
            run_command(bench, commands[text])
        if chord := chord_for(commands[text]):
            imgui.set_item_tooltip(chord)


class Fields:
    """Text fields that follow the scene, and change it when an edit ends."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._typed: dict[str, str] = {}

    def field(self, name: str, shown: str, apply: Callable[[str], None], width: float = -1) -> None:
        imgui.set_next_item_width(width)
        changed, text = imgui.input_text(f"##{name}", shown, imgui.InputTextFlags.AUTO_SELECT_ALL)
        if changed:
            self._typed[name] = text
        if not imgui.is_item_active():
            typed = self._typed.pop(name, shown)
            # The shown text is rounded, so applying it unedited would change the pose.
            if typed != shown and not imgui.is_key_down(imgui.Key.KEY_ESCAPE):
                with self._bench.reporting():
                    apply(typed)
