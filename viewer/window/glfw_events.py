"""A moderngl-window config that turns the window's callbacks into a queue of events."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import glfw
from moderngl_window.context.base import KeyModifiers, WindowConfig
from moderngl_window.context.glfw.window import Window

from viewer.scene.camera import Point, Size
from viewer.window.backend import key_name
from viewer.window.events import Blur, Button, Drop, Event, Key, Move, Text, Wheel

_BUTTONS = {1: "left", 2: "right", 3: "middle"}


class EventQueue(WindowConfig):
    """It is built directly on our window, because `run_window_config` would parse `sys.argv`."""

    def __init__(self, window: Window) -> None:
        super().__init__(ctx=window.ctx, wnd=window)
        window.config = self
        self.events: deque[Event] = deque()
        self.exposed = True  # the window needs painting, though nothing has changed
        self.handle = glfw.get_current_context()
        self._pointer: Point | None = None
        glfw.set_drop_callback(self.handle, lambda _, paths: self.events.append(Drop((*paths,))))
        glfw.set_window_focus_callback(self.handle, self._on_focus)
        glfw.set_window_refresh_callback(self.handle, self._on_exposure)
        glfw.set_framebuffer_size_callback(self.handle, self._on_exposure)
        glfw.set_window_content_scale_callback(self.handle, self._on_exposure)

    @property
    def pixels(self) -> Size:
        width, height = glfw.get_framebuffer_size(self.handle)
        return max(width, 1), max(height, 1)

    @property
    def content_scale(self) -> float:
        """Pixels in a point: 2 on a typical HiDPI screen."""
        return min(max(float(glfw.get_window_content_scale(self.handle)[0]), 0.5), 8)

    def wait(self, seconds: float) -> None:
        with self._collecting():
            glfw.wait_events_timeout(max(seconds, 1e-4))

    def present(self) -> None:
        with self._collecting():
            self.wnd.swap_buffers()

    def on_key_event(self, key: Any, action: Any, modifiers: KeyModifiers) -> None:
        down = action != glfw.RELEASE
        command = any(map(self.wnd.is_key_pressed, (glfw.KEY_LEFT_SUPER, glfw.KEY_RIGHT_SUPER)))
        if not (modifiers.alt and down):  # Alt+Tab and its kin are the system's
            ctrl, repeat = modifiers.ctrl or command, action == glfw.REPEAT
            self.events.append(Key(key_name(key), down, ctrl, modifiers.shift, repeat))

    def on_unicode_char_entered(self, char: str) -> None:
        self.events.append(Text(char))

    def on_mouse_position_event(self, x: int, y: int, dx: int, dy: int) -> None:
        self._pointer = self._in_pixels(x, y)
        self.events.append(Move(self._pointer))

    on_mouse_drag_event = on_mouse_position_event

    def on_mouse_press_event(self, x: int, y: int, button: int) -> None:
        # x and y are where the pointer is by now, which after a slow frame is not where it was.
        self.events.append(Button(_BUTTONS[button], True, self._pointer or self._in_pixels(x, y)))

    def on_mouse_release_event(self, x: int, y: int, button: int) -> None:
        self.events.append(Button(_BUTTONS[button], False, self._pointer or self._in_pixels(x, y)))

    def on_mouse_scroll_event(self, x_offset: float, y_offset: float) -> None:
        self.events.append(Wheel(y_offset))

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        """glfw's wrapper fails on a dropped name that isn't UTF-8, but its error holds the name."""
        try:
            yield
        except UnicodeDecodeError as error:
            self.events.append(Drop((os.fsdecode(error.object),)))

    def _on_focus(self, _: Any, focused: int) -> None:
        if not focused:
            self.events.append(Blur())

    def _on_exposure(self, *_: Any) -> None:
        self.exposed = True

    def _in_pixels(self, x: float, y: float) -> Point:
        ratio = self.pixels[0] / max(glfw.get_window_size(self.handle)[0], 1)
        return x * ratio, y * ratio
