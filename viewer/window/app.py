"""The window's loop. It sleeps until there is an event, and draws only what has changed."""

import signal
import time
from pathlib import Path

import glfw
from moderngl_window.context.glfw.window import Window

from viewer.files.errors import printable
from viewer.render.canvas import Canvas
from viewer.render.live import LiveView
from viewer.render.renderer import Renderer
from viewer.render.screenshot import save_new_screenshot
from viewer.scene.camera import Size
from viewer.scene.scene import BACKGROUND, Scene, fitting_scale
from viewer.window import notices
from viewer.window.backend import open_window
from viewer.window.events import Key, Move, Text
from viewer.window.glfw_events import EventQueue
from viewer.window.gui import Gui
from viewer.window.interaction import Interaction
from viewer.window.playlist import Loaded, Playlist
from viewer.window.save_jobs import Saver
from viewer.window.shader_watch import ShaderWatch
from viewer.window.workbench import Workbench

_SHORTEST_FRAME = 1 / 120  # seconds: a cap for drivers that ignore vsync
_BUSY_WAIT = 1 / 20  # between frames of a progress bar, or before a tooltip
_IDLE_WAIT = 0.25  # between looks at watched files, old messages and Ctrl+C
_TOOLTIP_SECONDS = 0.7


def run_window(
    playlist: Playlist, saver: Saver, size: Size, fit_screen: bool, scale: float | None
) -> Scene | None:
    """Return the scene as it was on closing, or None if that came before the first model."""
    first = _poll_first(playlist, saver, 0.0)  # a bad file shouldn't flash a window
    window = open_window(size, fit_screen)
    app = App(window, playlist, scale)
    # Ctrl+C in the terminal closes the window as Esc does, so the pose is still printed.
    handlers = {
        n: signal.signal(n, lambda *_: app.close()) for n in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        first = first or app.wait_for_first(saver)
        return app.run(first, saver) if first else None
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        window.destroy()
        saver.poll(wait=True)


def _poll_first(playlist: Playlist, saver: Saver, seconds: float) -> Loaded | None:
    """Bad files are stepped over until one opens. If none does, the last one's error is raised."""
    try:
        return playlist.poll(seconds)
    except (ValueError, OSError, MemoryError) as error:
        if playlist.index == len(playlist.paths) - 1:
            raise
        saver.messages.error(error)
        playlist.step(1)
        return None


class App:
    """The workbench's `Host`."""

    def __init__(self, window: Window, playlist: Playlist, scale: float | None) -> None:
        self.closing = False
        self._window, self._playlist, self._chosen_scale = window, playlist, scale
        self._queue = EventQueue(window)
        self._renderer = Renderer(window.ctx)
        self._view = LiveView(self._renderer)
        self._canvas = Canvas(self._renderer.programs)

    def wait_for_first(self, saver: Saver) -> Loaded | None:
        while self._is_open and (loading := self._playlist.loading):
            loading.job.done(_BUSY_WAIT)
            if first := _poll_first(self._playlist, saver, _BUSY_WAIT):
                return first
            screen, size, scale = self._window.fbo, self._queue.pixels, self._scale
            red, green, blue, _ = (channel / 255 for channel in BACKGROUND)
            screen.clear(red, green, blue, 1, viewport=size)
            with self._canvas.frame(screen, size, scale):
                notices.draw_progress(loading, size[0] / scale, size[1] / scale)
            self._queue.present()
            self._queue.wait(0)
            self.closing |= Key("Esc", True) in self._queue.events
        return None

    def run(self, first: Loaded, saver: Saver) -> Scene:
        bench = Workbench(self, self._playlist, first, saver)
        gui = Gui(self._canvas, bench, self._view, self._queue.pixels, self._scale)
        interaction = Interaction(bench)
        watch = first.scene.shader and ShaderWatch(bench, first.scene.shader)
        self._queue.on_refresh = lambda: self._follow_resize(gui, bench)
        clock = tooltip_until = time.perf_counter()
        while self._is_open:
            # Time passes before the events count, so a key turns the model only while it was down.
            now = time.perf_counter()
            seconds, clock = now - clock, now
            stale = interaction.advance(seconds) or self._queue.exposed or now < tooltip_until
            stale |= bool(watch and watch.advance(seconds))
            self._fit(gui, bench)
            if self._handle_events(gui, interaction, bench):
                stale, tooltip_until = True, now + _TOOLTIP_SECONDS * gui.has_mouse
            if stale and self._is_open and not self._queue.minimised:
                self._paint(gui, bench)

            if bench.editor.animating or self._queue.events:
                wait = _SHORTEST_FRAME - (time.perf_counter() - now)
            else:
                wait = _BUSY_WAIT if stale else _IDLE_WAIT
            self._queue.wait(wait)
        bench.finish_search()
        return bench.editor.scene

    def upload(self, loaded: Loaded) -> None:
        self._view.open(loaded.scene.model.mesh, loaded.surface)
        name = self._playlist.paths[self._playlist.shown_index].name
        self._window.title = f"{printable(name)} - rodview"

    def screenshot(self, scene: Scene) -> Path:
        self._view.invalidate()
        return save_new_screenshot(self._renderer.picture(scene, self._queue.pixels), scene)

    def read_clipboard(self) -> str:
        text: bytes | None = glfw.get_clipboard_string(self._queue.handle)
        return text.decode(errors="replace") if text else ""

    def write_clipboard(self, text: str) -> None:
        glfw.set_clipboard_string(self._queue.handle, text)

    def close(self) -> None:
        self.closing = True

    @property
    def _is_open(self) -> bool:
        return not (self.closing or self._window.is_closing)

    @property
    def _scale(self) -> float:
        return self._chosen_scale or self._queue.content_scale

    def _handle_events(self, gui: Gui, interaction: Interaction, bench: Workbench) -> bool:
        """Say whether any of them may have changed what is shown."""
        events, matters = self._queue.events, False
        while events and self._is_open:
            event = events.popleft()
            if not gui.offer(event):
                interaction.handle(event, gui.scene_size)
            if isinstance(event, Move):
                over_gui = gui.has_mouse or bench.choices or event.pixel[0] >= gui.scene_size[0]
                matters |= bool(over_gui) or interaction.mouse.dragging
            else:
                matters |= not isinstance(event, Text) or gui.has_keyboard
        return matters

    def _fit(self, gui: Gui, bench: Workbench) -> bool:
        """Take the window's size, and say whether it is a new one."""
        size = self._queue.pixels
        if resized := gui.size != size:
            bench.editor.keep_moving()
        gui.resize(size, self._scale)
        return resized

    def _follow_resize(self, gui: Gui, bench: Workbench) -> None:
        if self._fit(gui, bench):
            self._paint(gui, bench)

    def _paint(self, gui: Gui, bench: Workbench) -> None:
        self._queue.exposed = False
        gui.draw(None)  # a slider changes the scene as it is drawn, so it goes first
        bench.editor.change(scale=self._chosen_scale or fitting_scale(gui.scene_size, gui.scale))
        target = self._view.frame(bench.editor.shown, gui.scene_size)
        self._renderer.show(target.texture, self._window.fbo, (0, 0, *gui.scene_size))
        gui.draw(self._window.fbo)
        self._queue.present()
