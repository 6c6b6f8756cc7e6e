"""The Control panel, which halts and resumes an instrument, its segment or its market."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu

from engine.model import actions
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON, HALT_REASONS
from engine.model.scopes import halt_at, name_at
from engine.model.sessions import Scope, Session
from gateways.api.desk import Reply
from gateways.api.logins import Operation
from ui.kit.combo_box import ValueComboBox
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, row, set_tone
from ui.market import words
from ui.operations.action_dialog import ActionDialog, ConfirmDialog, note_field
from ui.operations.instrument_forms import MarkerDialog, SessionEndDialog, StatisticDialog
from ui.operations.view import OperationsView

_SCOPES = {Scope.SYMBOL: "Instrument", Scope.SEGMENT: "Segment", Scope.MARKET: "Market"}


class _Target(NamedTuple):
    scope: Scope
    name: str


class ControlPanel(Panel):
    def __init__(self, view: OperationsView, search_problem: Callable[[], str]) -> None:
        """`search_problem` gives the reason why no instrument counts as selected, or else ""."""
        super().__init__()
        self._view = view
        self._search_problem = search_problem
        self._reinstates = False
        self.title = Label(role="large").shrinkable()
        self.state = Label(wrap=True).shrinkable()
        self.scope = Choice(_SCOPES)
        self.reason = ValueComboBox(
            "Reason code", {n: (text, f"Code {n}") for n, text in HALT_REASONS.items()}
        )
        self.reason.set(DEFAULT_HALT_REASON)
        self.audit_note = note_field("Note for the audit trail, if any")
        halt, pause = (partial(self._halt, session) for session in (Session.HALT, Session.PAUSE))
        self.halt = Button("", halt, "main", "Halts at once, and asks nothing (F9)")
        self.resume = Button("", self._resume, "main", "Through a re-opening call (F10)")
        self.pause = Button("Pause", pause, tip="Takes limit orders, but nothing trades (F8)")
        self.suspend = Button("", self._suspend, tip="A suspension lasts from day to day")
        self.more = Button("More…", self._offer_more)
        self.menu = QMenu(self)
        set_tone(self.halt, "halt")
        set_tone(self.resume, "continuous")
        buttons = row(self.halt, self.resume), row(self.pause, self.suspend, self.more)
        parts = self.title, self.state, self.scope, self.reason, self.audit_note, *buttons
        self.setLayout(column(*parts, STRETCH, spacing=5, margins=(10, 6, 10, 4)))
        self.scope.chosen.connect(self.refresh)
        view.symbol_changed.connect(self.reset_scope)
        view.instrument_dialog_opened.connect(self.reset_scope)
        view.symbol_changed.connect(self._clear_reason)
        view.sent.connect(self._on_sent)
        view.changed.connect(self.refresh)

    def reset_scope(self) -> None:
        """Go back to the scope of one instrument, so that no halt is wider than was meant."""
        self.scope.set(Scope.SYMBOL)
        self.refresh()

    def _on_sent(self, operation: Operation) -> None:
        """Reset the scope after an action. A halt keeps its scope, so that F10 can resume it."""
        if not isinstance(operation, actions.HaltTrading):
            self.reset_scope()

    def refresh(self) -> None:
        listing = self._view.listing
        (scope, name) = self._target()
        if search_problem := self._search_problem():
            name = ""
            self.title.setText("No instrument is picked")
            self.state.show_text(search_problem, "warning")
        else:
            self.title.setText(f"{listing.symbol}  {listing.instrument.name}")
            detail = words.halts(listing) or words.countdown(listing, self._view.clock.now)
            full, _, tone = words.state(listing)
            self.state.show_text(f"{full}: {detail}", tone)
        self.halt.setText(f"Halt {name}".strip())
        self.resume.setText(f"Resume {name}".strip())
        self._reinstates = bool(halt_at(listing.suspensions, scope))
        self.suspend.setText("Reinstate" if self._reinstates else "Suspend…")
        for button in self.halt, self.resume, self.pause, self.suspend, self.more:
            button.setEnabled(not search_problem)

    def _target(self) -> _Target:
        return _Target(self.scope.value, name_at(self._view.listing, self.scope.value))

    def _clear_reason(self) -> None:
        """Reset the reason and note.

        A reason is published, so it must not pass to another action.
        """
        self.reason.set(DEFAULT_HALT_REASON)
        self.audit_note.clear()

    def _act(self, action: actions.Action) -> None:
        self._view.act(action, self.audit_note.text(), self._acted)

    def _acted(self, reply: Reply) -> None:
        if reply.problem is None:
            self._clear_reason()
        self._view.flush()

    def _confirm(self, verb: str, name: str, action: actions.Action, warning: str) -> None:
        question = f"{verb} {name}?"
        self._open(
            ConfirmDialog(self, self._view, question, verb.removesuffix(" in"), action, warning)
        )

    def _open(self, dialog: ActionDialog) -> None:
        """Open a dialog with the panel's note, and clear the note once the action is sent."""
        dialog.audit_note.setText(self.audit_note.text())
        if self.scope.value is Scope.SYMBOL:
            dialog.halt_shortcut.set_instruments([self._view.symbol])
        dialog.accepted.connect(self._clear_reason)
        dialog.open()

    def _halt(self, session: Session) -> None:
        scope, name = self._target()
        reason = self.reason.value
        self._act(actions.HaltTrading(scope=scope, name=name, reason=reason, session=session))

    def _resume(self) -> None:
        scope, name = self._target()
        self._act(actions.ResumeTrading(scope=scope, name=name))

    def _suspend(self) -> None:
        """Suspend or reinstate, as the button says, even if another operator has just acted."""
        scope, name = self._target()
        if self._reinstates:
            self._act(actions.Reinstate(scope=scope, name=name))
        else:
            action = actions.Suspend(scope=scope, name=name, reason=self.reason.value)
            self._confirm("Suspend", name, action, "It lasts from day to day, until it is lifted.")

    def _offer_more(self) -> None:
        """Show the More menu.

        Each choice's target is fixed now, because the market may select another instrument while
        the menu is open.
        """
        view = self._view
        (scope, name) = self._target()
        reason = self.reason.value
        symbol = view.symbol
        halted = halt_at(view.listing.reporting.halts, scope)
        closing = actions.HaltTrading(
            scope=scope, name=name, reason=reason, session=Session.HALT_AND_CLOSE
        )
        reporting: actions.Action = (
            actions.ResumeReporting(scope=scope, name=name)
            if halted
            else actions.HaltReporting(scope=scope, name=name, reason=reason)
        )
        choices: dict[str, Callable[[], object]] = {
            f"Halt and close {name}…": partial(
                self._confirm, "Halt and close", name, closing, "It cannot be resumed today."
            ),
            f"Resume {name} with no call": partial(
                self._act, actions.ResumeTrading(scope=scope, name=name, skip_call=True)
            ),
            f"{'Resume' if halted else 'Halt'} trade reporting in {name}": partial(
                self._act, reporting
            ),
            f"Extend or shorten {name}'s session…": lambda: self._open(
                SessionEndDialog(self, view, scope, name)
            ),
            f"Cancel all orders in {name}…": partial(
                self._confirm,
                "Cancel all orders in",
                name,
                actions.RemoveAll(scope=scope, name=name),
                "",
            ),
            f"Amend {symbol}'s open, high, low or close…": lambda: self._open(
                StatisticDialog(self, view)
            ),
            f"Ex-markers and annotations of {symbol}…": lambda: self._open(
                MarkerDialog(self, view)
            ),
        }
        self.menu.clear()
        for text, act in choices.items():
            self.menu.addAction(text).triggered.connect(partial(self._choose, symbol, act))
        self.menu.popup(self.more.menu_position)

    def _choose(self, symbol: str, act: Callable[[], object]) -> None:
        self._view.select_symbol(symbol)
        act()
