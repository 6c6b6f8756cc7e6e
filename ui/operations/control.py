"""The Control panel, which halts and resumes an instrument, its segment or its market."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu

from engine.model import actions
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON, HALT_REASONS
from engine.model.scopes import halt_at, name_at
from engine.model.sessions import Halt, Scope, Session
from engine.model.times import Instant, clock_text
from gateways.api.desk import Reply
from gateways.api.logins import Operation
from ui.kit.combo_box import ValueComboBox
from ui.kit.docks import Panel
from ui.kit.menus import add_item, without_mnemonics
from ui.kit.widgets import (
    Button,
    Choice,
    Label,
    column,
    plain_tooltip,
    row,
    set_role,
    set_tone,
)
from ui.market import listings, words
from ui.operations.action_dialog import ActionDialog, ConfirmDialog, note_field
from ui.operations.availability import listings_in, why_not
from ui.operations.facts import FactList, reference_facts
from ui.operations.instrument_forms import MarkerDialog, SessionEndDialog, StatisticDialog
from ui.operations.resumption_dialog import ResumptionDialog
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
        self._scheduled: Halt | None = None
        """The target's halt, if its resumption has been scheduled."""
        self.title = Label(role="large").shrinkable()
        self.prices = Label().shrinkable()
        self.state = Label(wrap=True).shrinkable()
        self.why = Label(role="note", wrap=True).shrinkable()
        self.scope = Choice(_SCOPES)
        self.reason = ValueComboBox(
            "Reason code", {n: (text, f"Code {n}") for n, text in HALT_REASONS.items()}
        )
        self.reason.set(DEFAULT_HALT_REASON)
        self.audit_note = note_field("Audit note, if any")
        self.halt = Button("", self.halt_now, "main", "Halts at once, and asks nothing (F9)")
        self.resume = Button("", self.resume_now, "main", "Through a re-opening call (F10)")
        self.pause = Button(
            "Pause", self.pause_now, tip="Takes limit orders, but nothing trades (F8)"
        )
        self.schedule = Button(
            "", self.schedule_or_call_off, tip="Schedule the resumption, or call it off (Ctrl+F10)"
        )
        self.suspend = Button("", self._suspend, tip="A suspension lasts from day to day")
        self.more = Button("More…", self._offer_more)
        self.menu = QMenu(self, toolTipsVisible=True)
        lesser = self.pause, self.schedule, self.suspend, self.more
        self._tips = {button: button.toolTip() for button in (self.halt, self.resume, *lesser)}
        set_tone(self.halt, "halt")
        set_tone(self.resume, "continuous")
        for button in lesser:
            set_role(button, "narrow")
        self.facts = FactList("The instrument's figures")
        self.facts.setContentsMargins(0, 4, 0, 0)
        heading = column(self.title, self.prices, self.state, spacing=1)
        fields = self.scope, self.reason, self.audit_note
        buttons = row(self.halt, self.resume, spacing=4), row(*lesser, spacing=4)
        body = column(heading, *fields, *buttons, self.why, spacing=4, margins=(10, 4, 10, 2))
        body.addWidget(self.facts, 1)
        self.setLayout(body)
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
        halt = halt_at(listing.phase.halts, scope)
        self._scheduled = halt if halt and halt.resumes_at else None
        if search_problem := self._search_problem():
            self.title.setText("No instrument is picked")
            self.prices.clear()
            self.state.show_text(search_problem, "warning")
            problems = dict.fromkeys(self._tips, search_problem)
            name = ""
        else:
            self.title.setText(f"{listing.symbol}  {listing.instrument.name}")
            self.prices.setText(_prices(listing))
            self.state.show_text(_state(listing, self._view.clock.now), words.state(listing).tone)
            problems = self._problems(scope, name)
        self.halt.setText(without_mnemonics(f"Halt {name}".strip()))
        self.resume.setText(without_mnemonics(f"Resume {name}".strip()))
        self.schedule.setText("Call off" if self._scheduled else "Resume at…")
        self._reinstates = bool(halt_at(listing.suspensions, scope))
        self.suspend.setText("Reinstate" if self._reinstates else "Suspend…")
        for button, tip in self._tips.items():
            button.setEnabled(not problems.get(button))
            button.setToolTip(plain_tooltip(problems.get(button, "")) or tip)
        self.why.setText("" if search_problem else self._unexpected(problems))
        self.why.setVisible(bool(self.why.text()))
        if self.isVisible():
            facts = [] if search_problem else reference_facts(listing, self._view.units)
            self.facts.show_facts(facts)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _unexpected(self, problems: dict[Button, str]) -> str:
        """Return the first problem, unless the instrument's state already makes it plain."""
        can_resume = not problems.get(self.resume)
        is_trading = not self._view.listing.phase.halts and not problems.get(self.halt)
        if (can_resume and not self._scheduled) or is_trading:
            return ""
        return next(filter(None, problems.values()), "")

    def halt_now(self) -> None:
        self._halt(Session.HALT)

    def pause_now(self) -> None:
        self._halt(Session.PAUSE)

    def resume_now(self) -> None:
        scope, name = self._target()
        self._act(actions.ResumeTrading(scope=scope, name=name))

    def schedule_or_call_off(self) -> None:
        """Ask when to resume or, if that is set, call it off by giving the same halt again."""
        scope, name = self._target()
        if (halt := self._scheduled) and halt.resumes_at:
            again = actions.HaltTrading(
                scope=scope, name=name, reason=halt.reason, session=halt.session
            )
            called_off = f"The resumption at {clock_text(halt.resumes_at)} is called off."
            note = f"{called_off} {self.audit_note.text()}".strip()[: actions.MAX_NOTE]
            said = f"{name}: {called_off}"
            self._view.act(again, note, partial(self._called_off, halt.resumes_at, said))
        elif problem := self._problems(scope, name)[self.schedule]:
            self._view.acted.emit(problem, "down")
        else:
            self._open(ResumptionDialog(self, self._view, scope, name))

    def _called_off(self, due: Instant, text: str, reply: Reply) -> None:
        if reply.problem is None:
            self._view.resumption_called_off.emit(due)
            self._view.acted.emit(text, "text")
        self._acted(reply)

    def _problems(self, scope: Scope, name: str) -> dict[Button, str]:
        """Return why each button's action does not apply, or "" if it does."""
        covered = listings_in(self._view, scope, name)
        halt, pause = (
            why_not(actions.HaltTrading(scope=scope, name=name, session=session), covered)
            for session in (Session.HALT, Session.PAUSE)
        )
        resume = why_not(actions.ResumeTrading(scope=scope, name=name), covered)
        problems = {self.halt: halt, self.pause: pause, self.resume: resume, self.schedule: resume}
        if self._scheduled:
            again = self.pause if self._scheduled.session is Session.PAUSE else self.halt
            problems[again] = f"To keep {name} stopped, call off its resumption."
        return problems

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
        uncalled = actions.ResumeTrading(scope=scope, name=name, skip_call=True)
        moving = actions.MoveSessionEnd(scope=scope, name=name, seconds=0)
        removal = actions.RemoveAll(scope=scope, name=name)
        covered = listings_in(view, scope, name)
        self.menu.clear()

        def offer(
            text: str, act: Callable[[], object], action: actions.Action | None = None
        ) -> None:
            item = add_item(self.menu, text, partial(self._choose, symbol, act))
            if action and (problem := why_not(action, covered)):
                item.setEnabled(False)
                item.setToolTip(plain_tooltip(problem))

        final = "It cannot be resumed today."
        offer(
            f"Halt and close {name}…",
            partial(self._confirm, "Halt and close", name, closing, final),
            closing,
        )
        offer(f"Resume {name} with no call", partial(self._act, uncalled), uncalled)
        offer(
            f"{'Resume' if halted else 'Halt'} trade reporting in {name}",
            partial(self._act, reporting),
            reporting,
        )
        offer(
            f"Extend or shorten {name}'s session…",
            lambda: self._open(SessionEndDialog(self, view, scope, name)),
            moving,
        )
        offer(
            f"Cancel all orders in {name}…",
            partial(self._confirm, "Cancel all orders in", name, removal, ""),
        )
        offer(
            f"Amend {symbol}'s open, high, low or close…",
            lambda: self._open(StatisticDialog(self, view)),
        )
        offer(
            f"Ex-markers and annotations of {symbol}…", lambda: self._open(MarkerDialog(self, view))
        )
        self.menu.popup(self.more.menu_position)

    def _choose(self, symbol: str, act: Callable[[], object]) -> None:
        self._view.select_symbol(symbol)
        act()


def _prices(listing: Listing) -> str:
    """Return the last price and any indicative price, and the day's change to the later one."""
    today = listing.statistics
    name = "Close" if today.close else "Last" if today.last else "Prev. close"
    text = f"{name} {words.price(today.mark)}"
    if listing.indicative:
        text += f"   Indicative {words.price(listing.indicative.price)}"
    return f"{text}   {listings.CHANGE.text(listing)}".strip()


def _state(listing: Listing, now: int) -> str:
    detail = words.halts(listing) or words.countdown(listing, now)
    if resumes := words.resumes_at(listing):
        detail += f" (in {words.duration(resumes - now)})"
    return f"{words.state(listing).full}: {detail}"
