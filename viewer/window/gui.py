"""Dear ImGui over the scene: it is offered each event first, and draws last."""

import time

import moderngl
from slimgui import imgui

from viewer.render.canvas import Canvas
from viewer.render.lettering import MARGIN, note
from viewer.render.live import LiveView
from viewer.render.palette import MUTED
from viewer.scene.camera import Size
from viewer.window import notices
from viewer.window.events import Blur, Button, Event, Key, Move, Text, Wheel
from viewer.window.panel import Panel, ask_which_reading
from viewer.window.theme import PANEL_WIDTH, apply_theme
from viewer.window.workbench import Workbench

_NARROWEST = 720  # points: the panel hides when the window gets narrower, and Tab brings it back
_QUICK_SECONDS = 0.15  # a load this short shows no progress bar
_BUTTONS = {"left": 0, "right": 1, "middle": 2}
_KEYS = {
    **{name: imgui.Key[f"KEY_{name.upper()}_ARROW"] for name in ("Left", "Right", "Up", "Down")},
    **{
        name: imgui.Key[f"KEY_{name.upper()}"]
        for name in ("Home", "End", "Tab", "Enter", "Backspace", "Delete", "A", "C", "X", "Y", "Z")
    },
    "Esc": imgui.Key.KEY_ESCAPE,
}


class Gui:
    def __init__(
        self, canvas: Canvas, bench: Workbench, view: LiveView, size: Size, scale: float
    ) -> None:
        self._canvas, self._bench, self._view = canvas, bench, view
        self._panel = Panel(bench)
        self.size, self.scale = size, scale  # the window's, in pixels
        self._narrow = False
        self.has_keyboard = False  # a field is being edited, or a list is open
        self._clock = time.perf_counter()
        self.resize(size, scale)
        canvas.activate()
        apply_theme()
        canvas.io.config_input_trickle_event_queue = False  # `offer` steps through them itself
        canvas.io.config_input_text_cursor_blink = False  # it would keep an idle window drawing
        canvas.io.config_mac_osx_behaviors = False  # Command arrives as Ctrl already

    @property
    def has_mouse(self) -> bool:
        return self._canvas.io.want_capture_mouse

    @property
    def scene_size(self) -> Size:
        panel = round(PANEL_WIDTH * self.scale) if "panel" in self._bench.showing else 0
        return max(self.size[0] - panel, 1), self.size[1]

    def resize(self, size: Size, scale: float) -> None:
        self.size, self.scale = size, scale
        if self._narrow != (narrow := size[0] / scale < _NARROWEST):
            self._narrow = narrow
            (self._bench.showing.discard if narrow else self._bench.showing.add)("panel")

    def offer(self, event: Event) -> bool:
        """Say whether the event is taken.

        ImGui learns of a click or a key only by running a frame. We run those frames here, unseen,
        so that a letter typed right after a click in a field is never taken for a shortcut.
        """
        self._canvas.activate()
        io = self._canvas.io
        match event:
            case Move((x, y)):
                io.add_mouse_pos_event(x / self.scale, y / self.scale)
            case Button(name, down, (x, y)):
                io.add_mouse_pos_event(x / self.scale, y / self.scale)
                self.draw(None)
                taken = self.has_mouse
                io.add_mouse_button_event(_BUTTONS[name], down)
                self._settle()
                return taken and down
            case Wheel(steps):
                self.draw(None)
                io.add_mouse_wheel_event(0, steps * self.has_mouse)
                return self.has_mouse
            case Text(characters) if self.has_keyboard:
                io.add_input_characters_utf8(characters)
                self.draw(None)
            case Key(down=True) if self.has_keyboard:
                self._type(event)
                return True
            case Blur():
                io.clear_input_keys()
        return False

    def draw(self, framebuffer: moderngl.Framebuffer | None) -> None:
        bench, now = self._bench, time.perf_counter()
        self._canvas.io.delta_time, self._clock = max(now - self._clock, 1e-4), now
        width, height = (side / self.scale for side in self.scene_size)
        with self._canvas.frame(framebuffer, self.size, self.scale):
            if "panel" in bench.showing:
                self._panel.draw(width, height)
            if bench.choices:
                ask_which_reading(bench, width, height)
            self._draw_notices(width, height)
            list_is_open = imgui.is_popup_open("", imgui.PopupFlags.ANY_POPUP)
            self.has_keyboard = imgui.is_any_item_active() or list_is_open
            # Arrows, Enter and Esc work an open list. At other times they are the scene's.
            flags = imgui.ConfigFlags
            self._canvas.io.config_flags = flags.NAV_ENABLE_KEYBOARD if list_is_open else flags.NONE

    def _draw_notices(self, width: float, height: float) -> None:
        bench = self._bench
        if "panel" not in bench.showing and bench.editor.scene.mode != "split" and width > 480:
            note(width - MARGIN, MARGIN, [[("H help    Tab panel", MUTED)]], (1, 0))
        if "timing" in bench.showing:
            notices.draw_frame_times(self._view, bench.editor.scene.mode == "split")
        if "help" in bench.showing:
            notices.draw_help(width, height)
        if (loading := bench.playlist.loading) and loading.seconds > _QUICK_SECONDS:
            notices.draw_progress(loading, width, height)
        notices.draw_messages(bench.messages.shown, bench.prompt, width)

    def _type(self, key: Key) -> None:
        """Press and release at once: the system repeats a held key. ImGui has no clipboard here."""
        io, host = self._canvas.io, self._bench.host
        if key.chord == "Ctrl+V":
            io.add_input_characters_utf8(" ".join(host.read_clipboard()[:1000].split()))
        for down in (True, False):
            io.add_key_event(imgui.Key.MOD_CTRL, down and key.ctrl and key.name in _KEYS)
            io.add_key_event(imgui.Key.MOD_SHIFT, down and key.shift)
            if key.name in _KEYS:
                io.add_key_event(_KEYS[key.name], down)
            self._settle()
        if key.chord in ("Ctrl+C", "Ctrl+X") and (copied := imgui.get_clipboard_text()):
            host.write_clipboard(copied)

    def _settle(self) -> None:
        """Focus moves in one frame and takes hold in the next."""
        self.draw(None)
        self.draw(None)
