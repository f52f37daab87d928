"""Text fields that follow the scene, and change it when an edit ends."""

from collections.abc import Callable

from slimgui import imgui

from viewer.window.workbench import Workbench

_LONGEST_SHOWN = 1000  # characters of a paste


class Fields:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._typed: dict[str, str] = {}
        self._pasted: dict[str, str] = {}

    def one_line(self, pasted: str) -> str:
        """What a field shows of a paste. Unless that is edited, the text is applied whole."""
        line = " ".join(pasted[:_LONGEST_SHOWN].split())
        self._pasted = {line: pasted}
        return line

    def field(
        self,
        name: str,
        shown: str,
        apply: Callable[[str], None],
        width: float = -1,
        hint: str = "",
    ) -> None:
        imgui.set_next_item_width(width)
        flags = imgui.InputTextFlags.AUTO_SELECT_ALL
        changed, text = imgui.input_text_with_hint(f"##{name}", hint, shown, flags)
        if changed:
            self._typed[name] = text
        if not imgui.is_item_active():
            typed = self._typed.pop(name, shown)
            # The shown text is rounded, so applying it unedited would change the pose.
            if typed != shown and not imgui.is_key_down(imgui.Key.KEY_ESCAPE):
                with self._bench.reporting():
                    apply(self._pasted.get(typed, typed))
