"""Stopping and starting an instrument, its segment or its market."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu

from engine import commands
from engine.operations.halt_reasons import DEFAULT_HALT_REASON, HALT_REASONS
from engine.operations.scopes import name_at, own
from engine.sessions.session import Scope, Session
from gateways.desk.protocol import Reply
from gateways.logins import Operation
from ui.kit.docks import Panel
from ui.kit.menu import Menu
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, row, set_tone
from ui.market import words
from ui.operations.confirm import Confirm, reason_field
from ui.operations.instrument_forms import MarkerDialog, SessionEndDialog, StatisticDialog
from ui.operations.view import OperationsView

_SCOPES = {Scope.SYMBOL: "Instrument", Scope.SEGMENT: "Segment", Scope.MARKET: "Market"}


class ControlPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.title, self.state = Label(role="large").yielding(), Label(wrap=True).yielding()
        self.scope = Choice(_SCOPES)
        self.reason = Menu(
            "Reason code", {n: (text, f"Code {n}") for n, text in HALT_REASONS.items()}
        )
        self.reason.set(DEFAULT_HALT_REASON)
        self.why = reason_field("Note for the audit trail, if any")
        halt, pause = (partial(self._hold, session) for session in (Session.HALT, Session.PAUSE))
        self.halt = Button("", halt, "main", "Halts at once, and asks nothing (F9)")
        self.resume = Button("", self._resume, "main", "Through a re-opening call (F10)")
        self.pause = Button("Pause", pause, tip="Takes limit orders, but nothing trades (F8)")
        self.suspend = Button("", self._suspend, tip="A suspension lasts from day to day")
        self.more, self.menu = Button("More…", self._offer_more), QMenu(self)
        set_tone(self.halt, "halt")
        set_tone(self.resume, "continuous")
        buttons = row(self.halt, self.resume), row(self.pause, self.suspend, self.more)
        parts = self.title, self.state, self.scope, self.reason, self.why, *buttons
        self.setLayout(column(*parts, STRETCH, spacing=5, margins=(10, 6, 10, 4)))
        self.scope.chosen.connect(self._refresh)
        view.chosen.connect(self.narrow)
        view.sent.connect(self._after)
        view.changed.connect(self._refresh)

    def narrow(self) -> None:
        """So that the next halt is never wider than its author meant."""
        self.scope.set(Scope.SYMBOL)
        self._refresh()

    def _after(self, operation: Operation) -> None:
        """A wide scope outlasts a halt only, so that one key can resume it."""
        if not isinstance(operation, commands.HaltTrading):
            self.narrow()

    def _target(self) -> dict[str, Any]:
        return {"scope": self.scope.value, "name": name_at(self._view.listing, self.scope.value)}

    def _refresh(self) -> None:
        listing, (scope, name) = self._view.listing, self._target().values()
        self.title.setText(f"{listing.symbol}  {listing.instrument.name}")
        detail = words.halts(listing) or words.countdown(listing, self._view.clock.now)
        full, _, tone = words.state(listing)
        self.state.say(f"{full}: {detail}", tone)
        self.halt.setText(f"Halt {name}")
        self.resume.setText(f"Resume {name}")
        self.suspend.setText("Reinstate" if own(listing.suspensions, scope) else "Suspend…")

    def _act(self, action: commands.Action) -> None:
        self._view.act(action, self.why.text(), self._acted)

    def _acted(self, reply: Reply) -> None:
        if reply.problem is None:
            self.why.clear()
        self._view.flush()

    def _ask(self, verb: str, action: commands.Action, warning: str) -> None:
        question = f"{verb} {self._target()['name']}?"
        dialog = Confirm(self, self._view, question, verb.removesuffix(" in"), action, warning)
        dialog.why.setText(self.why.text())
        dialog.accepted.connect(self.why.clear)
        dialog.open()

    def _hold(self, session: Session) -> None:
        action = commands.HaltTrading(**self._target(), reason=self.reason.value, session=session)
        if session is Session.HALT_AND_CLOSE:
            self._ask("Halt and close", action, "It cannot be resumed today.")
        else:
            self._act(action)

    def _resume(self, skip_call: bool = False) -> None:
        self._act(commands.ResumeTrading(**self._target(), skip_call=skip_call))

    def _suspend(self) -> None:
        if own(self._view.listing.suspensions, self.scope.value):
            self._act(commands.Reinstate(**self._target()))
        else:
            action = commands.Suspend(**self._target(), reason=self.reason.value)
            self._ask("Suspend", action, "It lasts from day to day, until it is lifted.")

    def _offer_more(self) -> None:
        view, target = self._view, self._target()
        (scope, name), symbol = target.values(), view.symbol
        halted = own(view.listing.reporting.halts, scope)
        reporting: commands.Action = (
            commands.ResumeReporting(**target)
            if halted
            else commands.HaltReporting(**target, reason=self.reason.value)
        )
        choices: dict[str, Callable[[], object]] = {
            f"Halt and close {name}…": partial(self._hold, Session.HALT_AND_CLOSE),
            f"Resume {name} with no call": partial(self._resume, skip_call=True),
            f"{'Resume' if halted else 'Halt'} trade reporting in {name}": partial(
                self._act, reporting
            ),
            f"Extend or shorten {name}'s session…": lambda: SessionEndDialog(
                self, view, scope, name
            ).open(),
            f"Cancel all orders in {name}…": partial(
                self._ask, "Cancel all orders in", commands.RemoveAll(**target), ""
            ),
            f"Amend {symbol}'s open, high, low or close…": lambda: StatisticDialog(
                self, view
            ).open(),
            f"Ex-markers and annotations of {symbol}…": lambda: MarkerDialog(self, view).open(),
        }
        self.menu.clear()
        for text, act in choices.items():
            self.menu.addAction(text).triggered.connect(lambda _=False, act=act: act())
        self.menu.popup(self.more.below)
