"""The map's place in the overview, where an auction or a halt can be brought forward."""

from time import monotonic

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.model.sessions import Scope
from ui.kit.theme import theme
from ui.kit.widgets import column, is_enter, row
from ui.ladder.depth_feed import DepthFeed
from ui.market.view import Changes, MarketView
from ui.market_desk.map import MarketMap
from ui.market_desk.spotlight_card import SummaryCard
from ui.market_desk.spotlight_path import PricePath
from ui.market_desk.spotlight_story import Story, StoryPicker
from ui.market_desk.spotlight_words import result_of, summary_of
from ui.why.curves import Curves

_MAX_FRAME_SECONDS = 1
"""The most that one frame counts for, so that a stall does not use up a result's time."""


class Stage(QWidget):
    """Shows the map and, while it follows the story, a `Spotlight` in front of it.

    One instrument's story takes the map's place. That of a segment or of the whole market is a band
    across the map's foot, since the map is then part of the story. The overview's Auctions list has
    the stories that are waiting.
    """

    chosen = Signal(str)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._zoom = 1.0
        self._last_frame = monotonic()
        self.picker: StoryPicker | None = None
        """The picker exists while the story is followed."""
        self.spotlight: Spotlight | None = None
        """The spotlight is built for the first story."""
        self.map = MarketMap(view)
        self.map.chosen.connect(self.chosen)
        self.setLayout(column(self.map))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        view.changed.connect(self._on_frame)

    def set_following(self, following: bool) -> None:
        self.picker = (self.picker or StoryPicker()) if following else None
        self.advance(0)

    def set_zoom(self, zoom: float) -> None:
        self._zoom = zoom
        self.map.set_zoom(zoom)
        if self.spotlight:
            self.spotlight.set_zoom(zoom)

    def advance(self, seconds: float, *, revised: bool = False) -> None:
        """Moves the story on by some real seconds, and shows it."""
        view, picker = self._view, self.picker
        if not self.isVisible():
            return
        if picker:
            picker.advance(view.listings, view.clock, view.symbol, seconds)
        story = picker.shown if picker else None
        if story and not self.spotlight:
            self.spotlight = Spotlight(view, self)
            self.spotlight.set_zoom(self._zoom)
            self.spotlight.chosen.connect(self.chosen)
        had_focus = self.isAncestorOf(self.window().focusWidget())
        self.map.setVisible(story is None or story.scope is not Scope.SYMBOL)
        if self.spotlight:
            self.spotlight.setVisible(story is not None)
            if picker and story:
                self.spotlight.show_story(picker, story, revised=revised)
                self._place_spotlight()
        front = self.spotlight if self.spotlight and self.map.isHidden() else self.map
        if had_focus and not front.hasFocus():
            front.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self.advance(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_spotlight()

    def _on_frame(self, changes: Changes) -> None:
        before, self._last_frame = self._last_frame, monotonic()
        if self.picker:
            if changes.reset:
                self.picker = StoryPicker()
            self.advance(
                min(self._last_frame - before, _MAX_FRAME_SECONDS), revised=changes.revised
            )

    def _place_spotlight(self) -> None:
        if spotlight := self.spotlight:
            place = self.rect()
            if not self.map.isHidden():
                place.setTop(place.bottom() - spotlight.card.sizeHint().height())
            spotlight.setGeometry(place)


class Spotlight(QWidget):
    """One story: its summary, and for one instrument its price's path and any revealed curves."""

    chosen = Signal(str)

    def __init__(self, view: MarketView, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = view
        self._selection = view.pin(view.symbol)
        self._feed = DepthFeed(self, view, self._selection)
        self._feed.arrived.connect(self._show_curves)
        self._story: Story | None = None
        self.card = SummaryCard()
        self.path, self.curves = PricePath(self._selection), Curves()
        self.card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        plots = row(self.path, self.curves)
        plots.setStretch(0, 1)
        plots.setStretch(1, 1)
        self.setLayout(column(self.card, plots, spacing=0))
        self.setAccessibleName("Spotlight")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def set_zoom(self, zoom: float) -> None:
        for part in self.card, self.path:
            part.set_zoom(zoom)
        self.curves.zoom = zoom

    def show_story(self, picker: StoryPicker, story: Story, *, revised: bool) -> None:
        view, is_single = self._view, story.scope is Scope.SYMBOL
        if story != self._story:
            self._story = story
            self._feed.forget()
            self._show_curves()
        if is_single:
            self._selection.select(story.name)
            self.path.show_story(story, view.clock.now, revised=revised)
        if picker.has_ended:
            trade = self.path.prices.uncrossing if self.path.prices else None
            summary = result_of(view, story, picker.members[0], trade)
        else:
            summary = summary_of(view, story, picker.members)
        self.card.show_summary(summary)
        has_curves = is_single and story.is_call and not picker.has_ended
        self.curves.setVisible(has_curves and view.instructor_settings.revealed)
        if has_curves:
            self._feed.refresh()
        self.path.setVisible(is_single)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.colour("panel"))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._choose()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self._choose()
        else:
            super().keyPressEvent(event)

    def _choose(self) -> None:
        if self._story and self._story.scope is Scope.SYMBOL:
            self.chosen.emit(self._story.name)

    def _show_curves(self) -> None:
        depth = self._feed.depth
        lot = self._view.units.lot(self._selection.symbol)
        self.curves.show_table(depth.auction_table if depth else None, lot)
