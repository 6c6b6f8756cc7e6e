"""The level 1 panel of the selected instrument: its session, best prices and statistics."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QPushButton, QSizePolicy, QWidget

from engine.model.operations.markers import MARKERS
from engine.model.orders import Side
from engine.model.prices import Price, change_bp
from engine.model.quotes import Top
from engine.model.times import date_of
from engine.model.wording import count
from gateways.api.why import Question, Subject
from ui.kit.fitted_label import FittedLabel
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, plain_tooltip, row, set_role
from ui.market import words
from ui.market.units import Units
from ui.market.view import MarketView
from ui.why.dialog import ask_why

_TILE_MARGINS, _NARROW_TILE_MARGINS = (8, 5, 8, 6), (6, 4, 6, 4)
_NARROW = 480
"""The width below which the figures are smaller, and the name goes under the symbol."""
_FIGURE_GAP, _WIDEST_FIGURE_GAP = 8, 28
_LESSER_FIGURES = "Open", "Close", "Volume"


class Tile(QPushButton):
    """A button that holds labels."""

    def __init__(self, tip: str, box: QLayout) -> None:
        super().__init__()
        self.box = box
        self.setObjectName("tile")
        self.setAccessibleName(tip)
        self.setToolTip(plain_tooltip(tip))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setLayout(box)

    def sizeHint(self) -> QSize:
        return self.box.sizeHint()


class PriceTile(Tile):
    """The best bid or offer. A click puts its price on the ticket."""

    def __init__(self, caption: str, tip: str, units: Units) -> None:
        self.price: Price | None = None
        self._units = units
        self.caption = Label(caption, "caption")
        self.figure = Label("", "large")
        self.detail = FittedLabel("muted")
        self.extra = FittedLabel("note")
        for label in self.detail, self.extra:
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top = row(self.caption, self.extra, spacing=4)
        bottom = row(self.figure, self.detail, spacing=4)
        for line in top, bottom:
            line.setStretch(1, 1)
        super().__init__(tip, column(top, bottom, spacing=0, margins=_TILE_MARGINS))

    def show_top(self, symbol: str, top: Top | None, at_market: Top | None, tone: str) -> None:
        self.price = top.price if top else None
        self.figure.show_text(words.price(self.price), tone if top else "faint")
        sizes, orders = [""], [""]
        if top:
            texts = self._size_texts(symbol, top.size)
            sizes = [*(form.format(x) for x in texts for form in ("× {}", "×{}")), texts[-1]]
            orders = [count(top.orders, "order"), f"({top.orders:,})"]
        if at_market:
            texts = self._size_texts(symbol, at_market.size)
            orders = [f"+ {texts[0]} at market", *(f"+{x} mkt" for x in texts), "+mkt"]
        self.detail.show_fullest(*sizes)
        self.extra.show_fullest(*orders)

    def _size_texts(self, symbol: str, shares: int) -> list[str]:
        units = self._units
        shorter = words.size_texts(units.size_value(symbol, shares))
        return [units.size_in_words(symbol, shares), *shorter]


class QuotePanel(QWidget):
    price_picked = Signal(object, object)
    """A price was clicked. The signal carries it, and the side that would trade at it."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.symbol = Label("", "huge")
        self.name = FittedLabel("muted")
        self.last = Label("", "huge")
        self.change = Label("", "strong")
        self.session = FittedLabel("caption")
        self.countdown = FittedLabel("large")
        self.bid = PriceTile("BID", "Sell at the best bid", view.units)
        self.offer = PriceTile("OFFER", "Buy at the best offer", view.units)
        self.statistics = {
            name: Label("", "note") for name in ("Open", "High", "Low", "VWAP", "Volume", "Close")
        }
        self.details = Button(
            "Details", role="quiet", tip="Reference data, schedule and tolerances (Ctrl+I)"
        )
        self.details.setCheckable(True)
        self.ladder = Button("Ladder", role="switch", tip="Show the price ladder (Ctrl+K)")
        self.ladder.setCheckable(True)
        self._narrow = False
        self._figures: dict[str, QWidget] = {}
        self.markers = Label(role="strong")
        self._close_caption = Label("", "note")
        self._lay_out()
        self.bid.clicked.connect(lambda: self.price_picked.emit(self.bid.price, Side.SELL))
        self.offer.clicked.connect(lambda: self.price_picked.emit(self.offer.price, Side.BUY))
        view.changed.connect(self._refresh)

    def _lay_out(self) -> None:
        switches = row(self.details, self.ladder, spacing=2)
        self._identity = row(row(self.symbol, self.markers, STRETCH, spacing=6), self.name)
        self._identity.setStretch(1, 1)
        self._prices = row(self.last, self.change)
        for label in self.last, self.change:
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        title = row(self._identity, self._prices, switches)
        title.setStretch(0, 1)
        why = Label(role="note")
        why.show_text("Why?", "accent")
        heading = row(self.session, why, spacing=2)
        heading.setStretch(0, 1)
        box = column(heading, self.countdown, spacing=0, margins=_TILE_MARGINS)
        self.state = Tile("Why it is in this session", box)
        self.state.clicked.connect(self._ask_why)
        tiles = row(self.state, self.bid, self.offer, spacing=6)
        for index, share in enumerate((20, 16, 16)):
            tiles.setStretch(index, share)
        figures = self._figure_row = row(spacing=_FIGURE_GAP)
        captions = {"Volume": "Lots"} if self._view.units.lots else {}
        for name, label in self.statistics.items():
            caption = (
                self._close_caption if name == "Close" else Label(captions.get(name, name), "note")
            )
            self._figures[name] = frame("panel", row(caption, label, spacing=4))
            self._figures[name].setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            figures.addWidget(self._figures[name])
        figures.addStretch()
        line = frame("panel", figures)
        line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setLayout(column(title, tiles, line, spacing=5))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        narrow = self.width() < theme.scaled(_NARROW)
        if narrow != self._narrow:
            self._set_narrow(narrow)
        self._refresh()

    def _set_narrow(self, narrow: bool) -> None:
        self._narrow = narrow
        for label in self.symbol, self.last:
            set_role(label, "large" if narrow else "huge")
        for label in self.countdown, self.bid.figure, self.offer.figure:
            set_role(label, "strong" if narrow else "large")
        for label in self.name, self.bid.detail, self.offer.detail:
            set_role(label, "note" if narrow else "muted")
        set_role(self.change, "caption" if narrow else "strong")
        ways = QBoxLayout.Direction
        for pair in self._identity, self._prices:
            pair.setDirection(ways.TopToBottom if narrow else ways.LeftToRight)
            pair.setSpacing(0 if narrow else 8)
        for tile in self.state, self.bid, self.offer:
            tile.box.setContentsMargins(*_NARROW_TILE_MARGINS if narrow else _TILE_MARGINS)

    def _fit_figures(self) -> None:
        """Hide the lesser statistics until the rest fit on their line, and space those out."""
        widths = {name: x.sizeHint().width() + _FIGURE_GAP for name, x in self._figures.items()}
        for name in _LESSER_FIGURES:
            fits = sum(widths.values()) <= self.width() + _FIGURE_GAP
            self._figures[name].setVisible(fits)
            if not fits:
                del widths[name]
        spare = (self.width() - sum(widths.values())) // len(widths)
        gap = min(_FIGURE_GAP + max(spare, 0), _WIDEST_FIGURE_GAP)
        if gap != self._figure_row.spacing():
            self._figure_row.setSpacing(gap)

    def _ask_why(self) -> None:
        ask_why(
            self, self._view, Question(Subject.SESSION, self._view.clock.now, self._view.symbol)
        )

    def _refresh(self) -> None:
        listing = self._view.listing
        today = self._view.listing.statistics
        self.symbol.setText(listing.symbol)
        name = listing.instrument.name
        self.name.show_fullest(f"{name}  ·  {listing.instrument.segment}", name)
        self.last.show_text(words.price(today.mark), "" if today.last else "muted")
        move = change_bp(today.mark, today.previous_close)
        self.change.show_text(
            words.percent(move) if today.last else "no trades yet", words.direction(move)
        )
        full, short, tone = words.state(listing)
        self.session.show_fullest(full.upper(), short.upper(), tone=tone)
        current_date = date_of(self._view.clock.now)
        markers = [marker for marker in listing.markers if marker.first <= current_date]
        self.markers.show_text("  ".join(marker.code for marker in markers), "warning")
        meanings = (
            f"{marker.code}  {MARKERS[marker.code]}, until {marker.last}" for marker in markers
        )
        self.markers.setToolTip(plain_tooltip("\n".join(meanings)))
        self.markers.setVisible(bool(markers))
        countdown = words.countdown(listing, self._view.clock.now)
        wordings = countdown, countdown.removeprefix("uncrosses ")
        self.countdown.show_fullest(*(text[0].upper() + text[1:] for text in wordings))
        quote = listing.quote
        self.bid.show_top(listing.symbol, quote.bid, quote.market_bid, "buy")
        self.offer.show_top(listing.symbol, quote.offer, quote.market_offer, "sell")
        self._close_caption.setText("Close" if today.close else "Prev. close")
        figures = (
            words.price(today.open),
            words.price(today.high),
            words.price(today.low),
            words.average(today.vwap) if today.vwap else words.NOTHING,
            self._view.units.size(listing.symbol, today.volume),
            words.price(today.close or today.previous_close),
        )
        for label, text in zip(self.statistics.values(), figures, strict=True):
            label.show_text(text, "text")
        self._fit_figures()
