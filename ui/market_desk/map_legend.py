"""The line under the map, which explains its colours and sizes, and counts the calls and halts."""

from collections.abc import Sequence

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ui.kit.theme import theme
from ui.market_desk.card import text_width
from ui.market_desk.map_states import StateCount
from ui.market_desk.map_tiles import STEPS, draw_line, line_height, shade_colours, state_colours


def _shade_text(shade: int) -> str:
    sign = "+" if shade > 0 else "−"
    least = STEPS[abs(shade) - 1]
    return "0" if not shade else sign if least == 1 else f"{sign}{least / 100:g}%"


def _state_text(state: StateCount, name: str) -> str:
    return "  ·  ".join(filter(None, (f"{state.instruments:,} {name}", state.time_left)))


class MapLegend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.states: Sequence[StateCount] = ()
        self.note = ""
        """What the size of a tile means."""
        self._size = theme.size
        self.setAccessibleName("Legend of the map")

    def set_text_size(self, pixels: int) -> None:
        self._size = pixels
        self.setFixedHeight(line_height(pixels) + pixels // 2)
        self.update()

    def show_states(self, states: Sequence[StateCount]) -> None:
        if states != self.states:
            self.states = states
            texts = (_state_text(state, state.label.full) for state in states)
            self.setAccessibleDescription("; ".join(texts))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        size, shades = self._size, range(-len(STEPS), len(STEPS) + 1)
        with QPainter(self) as painter:
            x = 0
            for shade in shades:
                x += self._paint_key(painter, x, _shade_text(shade), *shade_colours(shade)) + 1
            right = self.width()
            names = [state.label.full for state in self.states]
            if sum(map(self._key_width, map(_state_text, self.states, names))) > right - x - size:
                names = [state.label.short for state in self.states]
            for state, name in zip(self.states, names, strict=True):
                text = _state_text(state, name)
                if right - self._key_width(text) > x:
                    right -= self._key_width(text)
                    self._paint_key(painter, right, text, *state_colours(state.label.tone))
                    right -= size // 3
            if x + 2 * size + text_width(self.note, size, False) <= right:
                painter.setPen(theme.colour("muted"))
                draw_line(painter, x + size, size // 4, self.note, size, False)

    def _key_width(self, text: str) -> int:
        return max(text_width(text, self._size, True) + self._size * 2 // 3, 2 * self._size)

    def _paint_key(self, painter: QPainter, x: int, text: str, fill: QColor, ink: QColor) -> int:
        """Paints a text on a colour, and returns its width."""
        size, width = self._size, self._key_width(text)
        painter.fillRect(x, 0, width, self.height(), fill)
        painter.setPen(ink)
        left = x + (width - text_width(text, size, True)) // 2
        draw_line(painter, left, size // 4, text, size, True)
        return width
