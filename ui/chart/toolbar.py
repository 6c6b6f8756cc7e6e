"""The row above the live chart: the interval, the legend, the price scale and the indices."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QRect, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from engine.model.listing import Listing
from engine.model.sessions import Session
from gateways.api.bars import Interval
from ui.chart.label_item import label_width
from ui.chart.live_scene import Scale
from ui.kit.menus import add_item, without_mnemonics
from ui.kit.remembered import Remembered, remembered
from ui.kit.static_text import draw_text
from ui.kit.widgets import Button, Choice, row
from ui.market.view import MarketView

_INTERVALS = {
    Interval.ONE_MINUTE: ("1m", "One-minute candles", "1"),
    Interval.FIVE_MINUTES: ("5m", "Five-minute candles", "5"),
    Interval.ONE_HOUR: ("1h", "Hourly candles", "H"),
    Interval.ONE_DAY: ("1D", "Daily candles", "D"),
}
"""Each interval's button, its tooltip, and the key that chooses it."""
_WITH_BREAKERS = {
    Scale.PRICE: ("Fit", "Fit the price"),
    Scale.DYNAMIC: ("Dynamic", "Keep the dynamic band in view"),
    Scale.STATIC: ("Static", "Keep both bands in view"),
}
_WITH_LIMITS = {
    Scale.PRICE: _WITH_BREAKERS[Scale.PRICE],
    Scale.STATIC: ("Limits", "Keep the price limits in view"),
}
_MAX_NAME = 14


class Legend(QWidget):
    """Names the chart's lines in their tones, as many of them as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[str, str]] = []
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def show_entries(self, entries: list[tuple[str, str]]) -> None:
        if entries != self.entries:
            self.entries = entries
            self.update()

    def painted_texts(self) -> Iterator[tuple[QRect, str]]:
        """Yield the place and the text of each entry that fits."""
        left = 10
        for text, _ in self.entries:
            width = label_width(text, bold=False)
            if left + width > self.width():
                return
            yield QRect(left, 0, width, self.height()), text
            left += width

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for (rect, text), (_, tone) in zip(self.painted_texts(), self.entries, strict=False):
                draw_text(painter, rect, text, tone, small=True)


class Toolbar(QWidget):
    changed = Signal()

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._scales = _WITH_BREAKERS if view.profile.has_breakers else _WITH_LIMITS
        self.scale = Scale.PRICE
        self.index_name = ""
        self.interval = Choice({value: text for value, (text, *_) in _INTERVALS.items()}, "quiet")
        for value, (_, tip, key) in _INTERVALS.items():
            self.interval.buttons[value].setToolTip(f"{tip} ({key}, in the chart)")
        self.legend = Legend()
        self.menu = QMenu(self)
        self.scale_button = Button("", self._offer_scales, "quiet", "What the price scale shows")
        self.index_button = Button("", self._offer_indices, "quiet", "Chart an index")
        buttons = self.scale_button, self.index_button
        self.setLayout(row(self.interval, self.legend, *buttons, spacing=0))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        if not view.indices.main.members:
            self.index_button.hide()
        self.interval.chosen.connect(self.changed)
        self._show_choices()

    def remembered(self) -> dict[str, Remembered]:
        return {
            "interval": remembered(self.interval, personal=True),
            "scale": Remembered(lambda: self.scale.value, self.choose_scale, personal=True),
        }

    def choose_interval(self, typed: str) -> bool:
        """Choose the interval whose key was typed, and return whether there is one."""
        for value, (_, _, key) in _INTERVALS.items():
            if key == typed.upper():
                self.interval.buttons[value].click()
                return True
        return False

    def choose_scale(self, name: str) -> None:
        """Choose a `Scale` by its value. One that this market does not offer is ignored."""
        if name in self._scales:
            self.scale = Scale(name)
            self._show_choices()

    def choose_index(self, name: str) -> None:
        """Choose an index by its name, or with any other name the instrument."""
        index = self._view.indices.get(name)
        self.index_name = name if index and index.members else ""
        self._show_choices()

    def show_legend(self, listing: Listing | None) -> None:
        """Name an instrument's lines or, given None, say that the chart is an index's."""
        if listing is None:
            self.legend.show_entries([("Index, in points", "muted")])
            return
        entries = [("— indicative", "accent")] if listing.indicative else []
        entries += [("— VWAP", "vwap")] if listing.statistics.vwap else []
        if bands := listing.bands() or listing.bands(Session.CONTINUOUS):
            entries.append((f"— {bands[0].percent}% dynamic", "dynamic_band"))
            entries.append((f"- - {bands[1].percent}% static", "static_band"))
        elif limits := listing.price_limits:
            entries.append((f"- - {limits.percent}% price limits", "static_band"))
        else:
            entries.append(("No circuit breakers", "muted"))
        self.legend.show_entries(entries)

    def _show_choices(self) -> None:
        name = self.index_name or "Index"
        if len(name) > _MAX_NAME:
            name = f"{name[: _MAX_NAME - 1]}…"
        self.index_button.setText(f"{without_mnemonics(name)} ▾")
        self.scale_button.setText(f"{self._scales[self.scale][0]} ▾")
        self.scale_button.setHidden(bool(self.index_name))
        self.changed.emit()

    def _offer_scales(self) -> None:
        options = {scale.value: text for scale, (_, text) in self._scales.items()}
        self._offer(self.scale_button, options, self.scale, self.choose_scale)

    def _offer_indices(self) -> None:
        options = {"": "The instrument"} | {name: name for name in self._view.indices}
        self._offer(self.index_button, options, self.index_name, self.choose_index)

    def _offer(
        self, button: Button, options: dict[str, str], chosen: str, choose: Callable[[str], None]
    ) -> None:
        self.menu.clear()
        for value, text in options.items():
            add_item(self.menu, text, partial(choose, value), checked=value == chosen)
        self.menu.popup(button.menu_position)
