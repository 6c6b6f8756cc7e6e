"""The open tenders, at the top of the Task panel. One that arrives never takes the focus."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget
from shiboken6 import isValid

from engine.model.prices import Price
from engine.model.times import SECOND
from gateways.api.cases import Tender
from ui.cases import tender_words
from ui.cases.feed import TaskFeed
from ui.kit.fields import PriceField
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Label, column, row, set_tone
from ui.market import words

ACCEPT_KEYS, DECLINE_KEYS = "F2", "Shift+F2"
_HURRY_MS = 10 * SECOND
_GUARD_MS = 800
"""How long answers are ignored after a tender appears. They were meant for what was there."""


class TenderCard(QFrame):
    """Shows the oldest open tender, and names those that wait behind it."""

    def __init__(self, feed: TaskFeed) -> None:
        super().__init__()
        self.setObjectName("tender")
        self._feed, self._view = feed, feed.view
        self.tender: Tender | None = None
        self._life = 1
        """The wall time that the tender had left when it was first shown."""
        self._is_answering = False
        self._focus_before: QWidget | None = None
        self.guard = QTimer(self, interval=_GUARD_MS, singleShot=True)
        self.client, self.countdown = Label(role="caption").shrinkable(), Label(role="strong")
        self.terms = Label(role="strong", wrap=True).shrinkable()
        self.distance, self.waiting = (Label(role="note", wrap=True) for _ in range(2))
        self.problem = Label(role="note", wrap=True)
        self.bar = QProgressBar(textVisible=False, maximum=1_000)
        self.bar.setAccessibleName("Time left to answer the tender")
        self.price = PriceField("Your price")
        self.price.setPlaceholderText("Your price")
        self.accept = Button("", self._send, "main")
        self.refuse = Button("Decline", self.decline, tip=f"Decline the tender ({DECLINE_KEYS})")
        heading = row(self.client, self.countdown)
        heading.setStretch(0, 1)
        answers = row(self.price, self.accept, self.refuse, STRETCH, spacing=6)
        parts = heading, self.terms, self.distance, self.bar, answers, self.problem, self.waiting
        self.setLayout(column(*parts, spacing=4, margins=(10, 6, 10, 7)))
        self.hide()
        self.price.returnPressed.connect(self._send)
        self.price.textChanged.connect(self._show_market)
        feed.changed.connect(self.show_tenders)
        self._view.changed.connect(self._show_market)

    def show_tenders(self) -> None:
        tenders, units = self._feed.open_tenders, self._view.units
        first = tenders[0] if tenders else None
        if (first and first.id) != (self.tender and self.tender.id):
            self._replace_tender(first)
        others = [f"Next: {tender_words.terms(tender, units)}" for tender in tenders[1:]]
        self.waiting.setText("\n".join(others))
        self.waiting.setVisible(bool(others))

    def answer(self) -> None:
        """Accepts the client's price, or else goes to the field in which to name one."""
        if self.tender is None:
            status_messages.posted.emit("No tender is open.", "muted")
        elif self.tender.price is not None:
            self._send()
        elif not self.price.hasFocus():
            self._focus_before = self.window().focusWidget()
            if not self.price.text():
                listing = self._view.listings[self.tender.symbol]
                self.price.set(tender_words.unwinding_price(self.tender.side, listing)[1])
            self.price.activateWindow()
            self.price.setFocus()
            self.price.selectAll()

    def decline(self) -> None:
        self._answer(False, None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._give_focus_back()
        else:
            super().keyPressEvent(event)

    def _replace_tender(self, tender: Tender | None) -> None:
        # The rest of a price that was being typed must not reach the ticket.
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.window().setFocus()
        self.tender = tender
        self.price.clear()
        self.problem.hide()
        self.setVisible(tender is not None)
        if tender is None:
            return
        self.guard.start()
        self._life = max(self._feed.wall_time_until(tender.expires), 1)
        self.client.setText(f"TENDER FROM {tender.client or 'a client'}".upper())
        self.terms.show_text(tender_words.terms(tender, self._view.units), tender.side)
        self.price.ticks = self._view.listings[tender.symbol].ticks
        self.price.setVisible(tender.price is None)
        self.accept.setText("Send" if tender.price is None else f"Accept  {ACCEPT_KEYS}")
        if tender.price is None:
            self.price.setPlaceholderText(f"Your price  {ACCEPT_KEYS}")
        set_tone(self.accept, tender.side)
        self._show_market()

    def _show_market(self) -> None:
        if (tender := self.tender) is None:
            return
        left = self._feed.wall_time_until(tender.expires)
        self.countdown.show_text(words.duration(left), "down" if left < _HURRY_MS else "warning")
        self.bar.setValue(max(1_000 * left // self._life, 0))
        listing = self._view.listings[tender.symbol]
        if price := tender.price or self.price.value:
            self.distance.show_text(*tender_words.distance(tender.side, price, listing))
        else:
            name, market = tender_words.unwinding_price(tender.side, listing)
            self.distance.show_text(f"Name your price. The {name} is {words.price(market)}", "text")

    def _send(self) -> None:
        if self.tender and self.tender.price is not None:
            self._answer(True, None)
        elif self.price.value:
            self._answer(True, self.price.value)
        else:
            self._show_problem("Give your price as a number above zero.")

    def _answer(self, accept: bool, price: Price | None) -> None:
        if self.guard.isActive():
            self._show_problem("This tender has just arrived. Read it, and answer again.")
        elif (tender := self.tender) and not self._is_answering:
            self._is_answering = True
            start_task(self, self._ask(tender, accept, price), partial(self._answered, tender))

    async def _ask(self, tender: Tender, accept: bool, price: Price | None) -> str | None:
        try:
            return await self._feed.seat.service.answer_tender(tender.id, accept, price)
        finally:
            self._is_answering = False

    def _answered(self, tender: Tender, problem: str | None) -> None:
        if problem:
            status_messages.posted.emit(problem, "down")
            if self.tender and self.tender.id == tender.id:
                self._show_problem(problem)
        else:
            self._give_focus_back()
        self._feed.refresh()

    def _show_problem(self, problem: str) -> None:
        self.problem.show_text(problem, "down")
        self.problem.show()

    def _give_focus_back(self) -> None:
        before, self._focus_before = self._focus_before, None
        if (
            before is not None
            and isValid(before)
            and self.window().focusWidget() in (self.price, self.window())
        ):
            before.setFocus()
