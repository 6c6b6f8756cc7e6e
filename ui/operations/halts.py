"""Halting and resuming an instrument, its segment or its market."""

from PySide6.QtWidgets import QComboBox

from engine.commands import DEFAULT_HALT_REASON, HaltTrading, ResumeTrading
from engine.operations.halts import HALT_REASONS, name_at
from engine.sessions.session import Scope, Session
from gateways.desk.protocol import Reply
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, named, row, set_tone
from ui.market import words
from ui.market.view import MarketView

_SCOPES = {Scope.SYMBOL: "Instrument", Scope.SEGMENT: "Segment", Scope.MARKET: "Market"}


class HaltPanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.title, self.state = Label(role="large").yielding(), Label(wrap=True).yielding()
        self.scope = Choice(_SCOPES)
        self.reason = named("Halt reason", QComboBox())
        for code, text in HALT_REASONS.items():
            self.reason.addItem(text, code)
        self.reason.setCurrentIndex(self.reason.findData(DEFAULT_HALT_REASON))
        self.halt = Button("", self._halt, "main", "Halts at once, and asks nothing (F9)")
        self.resume = Button(
            "", self._resume, "main", "In continuous trading, through a re-opening call (F10)"
        )
        set_tone(self.halt, "halt")
        set_tone(self.resume, "continuous")
        self.result = Label(role="note", wrap=True).yielding()
        parts = (
            self.title,
            self.state,
            self.scope,
            self.reason,
            row(self.halt, self.resume),
            self.result,
        )
        self.setLayout(column(*parts, STRETCH, margins=(10, 8, 10, 6)))
        self.scope.chosen.connect(self._refresh)
        view.chosen.connect(self._narrow)
        view.changed.connect(self._refresh)

    def _narrow(self) -> None:
        """So that the next halt is never wider than its author meant."""
        self.scope.set(Scope.SYMBOL)
        self.result.clear()
        self._refresh()

    def _target(self) -> tuple[Scope, str]:
        return self.scope.value, name_at(self._view.listing, self.scope.value)

    def _refresh(self) -> None:
        listing, (scope, name) = self._view.listing, self._target()
        self.title.setText(f"{listing.symbol}  {listing.instrument.name}")
        detail = words.halts(listing) or words.countdown(listing, self._view.clock.now)
        self.state.say(f"{words.SESSIONS[listing.session][0]}: {detail}", listing.session)
        held = any(halt.scope is scope for halt in listing.phase.halts)
        self.halt.setText(f"Halt {name}")
        self.halt.setEnabled(not held and listing.session is not Session.CLOSED)
        self.resume.setText(f"Resume {name}")
        self.resume.setEnabled(held)

    def _halt(self) -> None:
        scope, name = self._target()
        action = HaltTrading(scope=scope, name=name, reason=self.reason.currentData())
        start(self, self._view.desk.send(action), lambda reply: self._report("Halted", reply))

    def _resume(self) -> None:
        scope, name = self._target()
        action = ResumeTrading(scope=scope, name=name)
        start(self, self._view.desk.send(action), lambda reply: self._report("Resumed", reply))

    def _report(self, verb: str, reply: Reply) -> None:
        effect = reply.effect
        done = [symbol for symbol in effect.instruments if symbol not in effect.still_halted]
        parts = [f"{verb} {done[0] if len(done) == 1 else words.count(len(done), 'instrument')}."]
        if effect.orders:
            parts.append(f"It touched {words.orders_of(len(effect.orders), len(effect.firms))}.")
        if effect.still_halted:
            parts.append(f"Another halt still holds {', '.join(effect.still_halted)}.")
        self.result.say(reply.problem or " ".join(parts), "down" if reply.problem else "text")
        self._view.flush()
