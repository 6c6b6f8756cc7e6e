"""The banner that gives the reason for a call, break or halt, and a call's price and progress."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.model.sessions import CALLS, Session
from engine.model.times import SECOND, clock_text
from ui.kit.theme import theme
from ui.kit.widgets import Label, column, is_enter, row
from ui.market import words
from ui.market.view import MarketView


class AuctionPanel(QWidget):
    price_picked = Signal(object)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.price = Label("", "large")
        self.volume = Label("", "large")
        self.reason = Label("", wrap=True).shrinkable()
        self._figures = QWidget()
        self._figures.setLayout(
            row(
                column(Label("INDICATIVE", "caption"), self.price, spacing=0),
                column(Label("VOLUME", "caption"), self.volume, spacing=0),
                spacing=18,
            )
        )
        layout = row(self._figures, self.reason, spacing=18, margins=(10, 5, 10, 9))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("The call or halt. Enter puts any indicative price on the ticket")
        view.changed.connect(self._refresh)

    def paintEvent(self, event: QPaintEvent) -> None:
        phase = self._view.listing.phase
        area = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(phase.session, 30))
            painter.drawRoundedRect(area, 6, 6)
            if phase.session in CALLS:
                length = max(phase.ends_at - phase.started_at, 1)
                done = (self._view.clock.now - phase.started_at) / length
                track = QRectF(10, area.bottom() - 6, area.width() - 20, 2)
                painter.fillRect(track, theme.colour(phase.session, 50))
                track.setWidth(track.width() * min(done, 1))
                painter.fillRect(track, theme.colour(phase.session))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick_price()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event) or event.key() == Qt.Key.Key_Space:
            self._pick_price()
        else:
            super().keyPressEvent(event)

    def _pick_price(self) -> None:
        if indicative := self._view.listing.indicative:
            self.price_picked.emit(indicative.price)

    def _refresh(self) -> None:
        listing = self._view.listing
        in_call = self._view.listing.session in CALLS
        why = words.halts(listing)
        if not why and listing.session is Session.BREAK:
            why = words.state(listing).full
        self.setVisible(in_call or bool(why))
        self._figures.setVisible(in_call)
        indicative = listing.indicative
        self.price.show_text(words.price(indicative.price if indicative else None), listing.session)
        size = indicative and self._view.units.size_in_words(listing.symbol, indicative.size)
        self.volume.setText(size or words.NOTHING)
        if not in_call:
            self.reason.setText(f"{why}. Nothing trades, and orders can only be cancelled.")
        elif self._view.clock.now >= listing.phase.ends_at:
            latest = listing.phase.ends_at + self._view.profile.auctions.random_end_seconds * SECOND
            self.reason.setText(
                f"The call ends at a random moment by {clock_text(latest)}, so nobody can be last."
            )
        else:
            self.reason.setText(words.call_reason(listing))
        self.update()
