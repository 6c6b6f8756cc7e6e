"""The live chart of a selection's instrument or of an index, with its tools."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from engine.model.events import PrintRevised
from engine.model.indices import Index
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.prices import Price
from ui.chart.bar_loader import BarLoader
from ui.chart.live_scene import Scale, index_scene, instrument_scene, midnight_of, timeline_of
from ui.chart.plot import Plot
from ui.chart.tape_lines import TapeLines, as_revised
from ui.chart.toolbar import Toolbar
from ui.kit.remembered import Remembered
from ui.kit.widgets import column
from ui.market.selection import Selection
from ui.market.view import Changes, MarketView, TapeReader

_REFRESH_MS = 200


class Chart(QWidget):
    """While it is hidden, the chart only notes what has changed. The signals are the `Plot`'s."""

    price_picked = Signal(object)
    order_dragged = Signal(object, object)
    order_menu_wanted = Signal(object, object)

    def __init__(self, view: MarketView, selection: Selection) -> None:
        super().__init__()
        self._view, self._selection = view, selection
        self._reader = TapeReader(selection)
        self._tape = TapeLines(selection.listing)
        self._loader: BarLoader | None = None
        self._totals: object = None
        """The day's totals when the bars were last asked for. Any trade changes them."""
        self._shows_bands = False
        self._drawn_at = 0
        self._dragged: int | None = None
        """The ID of an order that has been dragged, whose amendment is to be drawn at once."""
        self.toolbar = Toolbar(view)
        self.plot = Plot()
        self._timer = QTimer(self, interval=_REFRESH_MS, singleShot=True)
        self.setLayout(column(self.toolbar, self.plot, spacing=2))
        self.setFocusProxy(self.plot)
        self._timer.timeout.connect(self.refresh)
        self.toolbar.interval.chosen.connect(self.plot.navigation.reset)
        self.toolbar.changed.connect(self._on_tools_changed)
        self.plot.moved.connect(self._on_moved)
        self.plot.price_picked.connect(self._on_price_picked)
        self.plot.order_dragged.connect(self._on_order_dragged)
        self.plot.order_menu_wanted.connect(self.order_menu_wanted)
        view.changed.connect(self._on_view_changed)
        selection.changed.connect(self._on_selected)
        selection.tape_loaded.connect(self.refresh)

    @property
    def index(self) -> Index | None:
        """The index that is charted in place of the instrument, if one is."""
        return self._view.indices.get(self.toolbar.index_name)

    def show_bands(self, wanted: bool) -> None:
        """Keep the nearest bands in view whatever the user's scale, as when a lesson names them."""
        if wanted != self._shows_bands:
            self._shows_bands = wanted
            self._on_tools_changed()

    def remembered(self, prefix: str = "chart") -> dict[str, Remembered]:
        return {f"{prefix}/{name}": field for name, field in self.toolbar.remembered().items()}

    def refresh(self) -> None:
        """Fetch any bars that have changed, and then draw the market as it is."""
        self._timer.stop()
        if not self.isVisible():
            return
        loader, index = self._current_loader(), self.index
        totals = (index.turnover, index.value) if index else self._selection.listing.statistics
        if totals != self._totals:
            self._totals = totals
            loader.mark_traded()
        if not loader.fetch_changes() or not loader.has_today:
            self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(self.toolbar.choose_interval(event.text()))

    @property
    def _listing(self) -> Listing:
        """The instrument that gives the trading hours, which for an index is its first member."""
        index = self.index
        return self._view.listings[index.members[0]] if index else self._selection.listing

    def _current_loader(self) -> BarLoader:
        """Return the loader, which is a new one for another name, interval or day."""
        name = self.toolbar.index_name or self._selection.symbol
        wanted = name, self.toolbar.interval.value, midnight_of(self._view, self._listing)
        loader = self._loader
        if loader is None or (loader.name, loader.interval, loader.midnight) != wanted:
            loader = self._loader = BarLoader(self._view.desk, *wanted)
            loader.loaded.connect(self._on_loaded)
            self.plot.start_afresh()
        return loader

    def _on_loaded(self) -> None:
        if self._loader and self.isVisible():
            if self._loader.is_stale:
                self._schedule()
            self._draw()

    def _draw(self) -> None:
        view, loader, listing = self._view, self._current_loader(), self._listing
        timeline = timeline_of(view, listing, loader.interval, loader.bars)
        if index := self.index:
            scene = index_scene(view, index, timeline, loader.bars)
        else:
            self._read_tape()
            scene = instrument_scene(view, listing, self._tape, timeline, loader.bars, self._scale)
        if loader.earlier_problem:
            scene = replace(scene, note=loader.earlier_problem)
        elif loader.has_oldest and not loader.bars and not listing.indicative:
            scene = replace(scene, note="Candles appear with the first trade.")
        self._drawn_at = view.clock.now
        if not loader.has_today:
            self.plot.navigation.fit_price()
        self.plot.show_scene(scene)
        self.toolbar.show_legend(None if index else listing)
        self._fetch_earlier()

    @property
    def _scale(self) -> Scale:
        if self._shows_bands and self.toolbar.scale is Scale.PRICE:
            return Scale.DYNAMIC if self._view.profile.has_breakers else Scale.STATIC
        return self.toolbar.scale

    def _read_tape(self) -> None:
        """Take in the tape's new events, or start again for a new tape or a revised trade."""
        is_new_tape, events = self._reader.read()
        if is_new_tape or any(isinstance(event, PrintRevised) for event in events):
            self._tape = TapeLines(self._selection.listing)
            events = as_revised(self._selection.tape)
        for event in events:
            self._tape.apply(event)

    def _fetch_earlier(self) -> None:
        """Fetch another page when the first column is less than half a pane out of view."""
        columns = self.plot.columns
        margin = (columns.right - columns.left) / 2
        if self._loader and self.isVisible() and columns.timeline.first > columns.left - margin:
            self._loader.fetch_earlier()

    def _on_moved(self) -> None:
        if self._loader:
            self._loader.earlier_problem = ""
        self._fetch_earlier()

    def _on_view_changed(self, changes: Changes) -> None:
        if changes.revised and self._loader:
            self._loader.mark_revised()
        if not self.isVisible():
            return
        if self._dragged in changes.orders:
            self._dragged = None
            self.refresh()
        elif self._is_outdated_by(changes):
            self._schedule()

    def _is_outdated_by(self, changes: Changes) -> bool:
        index, length = self.index, self.toolbar.interval.value.length
        symbols = index.members if index else [self._selection.symbol]
        return bool(
            not changes.symbols.isdisjoint(symbols)
            or (changes.reset or changes.revised or changes.news)
            or (changes.orders or changes.trades)
            or self._view.clock.now // length != self._drawn_at // length
            or (self._loader and self._loader.is_stale)
        )

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _on_selected(self) -> None:
        self.toolbar.choose_index("")

    def _on_tools_changed(self) -> None:
        self.plot.navigation.fit_price()
        self.refresh()

    def _on_price_picked(self, price: Price) -> None:
        if not self.index:
            self.price_picked.emit(price)

    def _on_order_dragged(self, order: Order, price: Price) -> None:
        self._dragged = order.id
        self.order_dragged.emit(order, price)
