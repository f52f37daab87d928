"""What the window writes over the scene: messages, progress, frame times and the help."""

import textwrap

from slimgui import imgui

from viewer.files.errors import printable
from viewer.render import palette
from viewer.render.lettering import LINE, MARGIN, Run, card, font_size, note, packed, text, width_of
from viewer.render.live import LiveView
from viewer.window.controls import CONTROLS
from viewer.window.messages import Message
from viewer.window.playlist import Loading

_INKS = {"note": palette.TEXT, "warning": palette.WARNING, "error": palette.BAD}
_BELOW_MODE = MARGIN + 36
_HELP_COLUMNS = (("Turn", "Orient"), ("Camera", "Show", "Files"))


def draw_messages(messages: list[Message], prompt: str | None, width: float) -> None:
    top = _BELOW_MODE + 24
    if prompt:
        top += note(width / 2, top, [[(prompt, palette.ROTATION)]], (0.5, 0)) + 6
    for message in messages:
        lines = textwrap.wrap(message.text, max(min(int(width / 8), 84), 20), max_lines=6)
        top += note(width / 2, top, [[(s, _INKS[message.kind])] for s in lines], (0.5, 0)) + 6


def draw_progress(loading: Loading, width: float, height: float) -> None:
    words = f"Opening {printable(loading.path.name)[:60]}"
    length = max(width_of(words), 220)
    x, y = (width - length) / 2, height / 2 - 20
    card(x - 18, y - 14, length + 36, 60, 0.94)
    text(x, y, words)
    # Past the reading there is no count to show, so the bar creeps on with time.
    share = loading.share + (1 - loading.share) * loading.seconds / (loading.seconds + 8)
    for ink, end in ((palette.MUTED, 1.0), (palette.ROTATION, share)):
        imgui.get_background_draw_list().add_rect_filled(
            (x, y + 26), (x + length * end, y + 30), packed(ink, 1 if end < 1 else 0.3), 2
        )


def draw_frame_times(view: LiveView, split: bool) -> None:
    def line(name: str, moving: bool) -> list[Run]:
        runs = [(name, palette.MUTED)]
        for mode, title in (
            {"split": "both"} if split else {"cpu": "CPU", "shader": "shader"}
        ).items():
            time = view.milliseconds(mode, moving)
            shown = "–" if time is None else f"{time:.1f} ms"
            runs += [
                (f"    {title} ", palette.MODE_INKS.get(mode, palette.MUTED)),
                (shown, palette.TEXT),
            ]
        return runs

    note(MARGIN, _BELOW_MODE, [line("still frame", False), line("moving", True)])


def draw_help(width: float, height: float) -> None:
    """Two columns, in type that shrinks to fit a small window."""
    column, keys, rows = 420.0, 146.0, 20.6
    full_width, full_height = 2 * column + 48, rows * (LINE + 3) + 24
    fit = min((width - 16) / full_width, (height - 16) / full_height, 1.0)
    left, top = (width - full_width * fit) / 2, (height - full_height * fit) / 2
    card(left, top, full_width * fit, full_height * fit, 0.985)
    step = (LINE + 3) * fit
    with font_size(max(15 * fit, 4)):
        for index, sections in enumerate(_HELP_COLUMNS):
            x, y = left + (24 + index * (column + 16)) * fit, top + 18 * fit
            for section in sections:
                text(x, y, section, palette.ROTATION)
                for control in CONTROLS[section]:
                    y += step
                    text(x, y, control.label)
                    text(x + keys * fit, y, control.action, palette.MUTED)
                y += 1.5 * step
        text(
            left + 24 * fit,
            top + full_height * fit - 1.5 * step,
            "H closes this list; Esc quits",
            palette.MUTED,
        )
