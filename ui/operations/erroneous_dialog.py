"""The review of erroneous trades, which pulls the order that made them and cancels the chosen ones.

The dialog asks the venue again each second, so it shows an uncrossing or a fill as it happens. A
trade that arrives meanwhile is listed as standing until the controller chooses it.
"""

from functools import partial
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from engine.model.actions import CancelTrades, RemoveOrders
from engine.model.ids import order_id
from engine.model.orders import Order
from engine.model.prices import change_bp, readable
from engine.model.times import DAY, SECOND, Instant, clock_text
from engine.model.trades.trade import Trade
from engine.model.wording import count
from gateways.api.desk import ControlDesk, Reply, UnansweredError
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.fields import PriceField, TimeField
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, is_enter, row, set_tone
from ui.market import order_words, words
from ui.operations.action_dialog import HaltShortcut, note_field
from ui.operations.erroneous_table import DecisionTable
from ui.operations.trade_forms import IRREVERSIBLE
from ui.operations.view import OperationsView

_NO_CAUSE = "No single order moved the price."


class Remedy(NamedTuple):
    """What the controller has chosen, with the terms that the dialog showed."""

    trades: tuple[Trade, ...]
    inside: int
    """How many of the trades are inside the no-cancellation range."""
    order: int
    """The ID of the order to pull, or 0."""
    grounds: str
    """The reference price and the range, for the audit trail if no reason is typed."""

    def operations(self) -> list[Operation]:
        """The order goes first, so that it cannot trade again."""
        pull = [RemoveOrders(ids=(self.order,))] if self.order else []
        cancel = [CancelTrades(ids=tuple(x.id for x in self.trades))] if self.trades else []
        return [*pull, *cancel]


def open_erroneous_trades(
    parent: QWidget, view: OperationsView, symbol: str = "", *, around: Instant | None = None
) -> None:
    """Opens the review of a symbol or the selected one, at a moment or else its latest error."""
    query = ErroneousQuery(symbol or view.symbol, around=around)
    ErroneousTradesDialog(parent, view, query).open()


class ErroneousTradesDialog(PreviewDialog[Remedy]):
    def __init__(self, parent: QWidget, view: OperationsView, query: ErroneousQuery) -> None:
        form = QFormLayout()
        super().__init__(parent, f"Erroneous trades in {query.symbol}", form, "Cancel trades")
        self.view = view
        self.symbol = query.symbol
        self._query = query
        self._found: ErroneousTrades | None = None
        """The venue's answer to the present query, or None until it comes."""
        self._problem = ""
        self._cause_id = 0
        self._asking: ErroneousQuery | None = None
        self._previewed: Remedy | str | None = None
        self.since, self.until = TimeField("From time"), TimeField("To time")
        self.reference = PriceField("Reference price")
        self.reference.ticks = view.listings[query.symbol].ticks
        self.source = Label(role="muted").shrinkable()
        self.range = Label(role="strong")
        self.rule = Label(role="muted").shrinkable()
        self.cause = Label(wrap=True)
        self.pull = QCheckBox()
        self.news = Label().shrinkable()
        self.table = DecisionTable(view.units)
        self.tally = Label(role="muted").shrinkable()
        self.all_outside = Button("Choose all outside", self.table.choose_outside, "quiet")
        self.none = Button("Choose none", partial(self.table.choose, ()), "quiet")
        self.audit_note = note_field("For the audit trail. If empty, the reference and the range")
        self._lay_out(form)
        self.halt_shortcut = HaltShortcut(self, view)
        self.halt_shortcut.set_instruments([query.symbol])
        set_tone(self.ok, "halt")
        for time in self.since, self.until:
            time.timeChanged.connect(partial(self._on_period_edited, time))
        self.reference.textChanged.connect(self._on_reference_edited)
        self.table.decided.connect(self._on_decided)
        self.pull.clicked.connect(self._on_decided)
        # A dry run copies the market, so the preview is renewed only when the remedy changes.
        self.timer.timeout.disconnect()
        self.timer.timeout.connect(self.ask)

    def open(self) -> None:
        self.ask()
        super().open()
        self.table.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Makes Enter in the period or the reference go to the trades, and not cancel them."""
        if is_enter(event) and self.focusWidget() in (self.since, self.until, self.reference):
            self.table.setFocus()
        else:
            super().keyPressEvent(event)

    def ask(self) -> None:
        """Asks the venue for the review, unless the same question is still unanswered."""
        if self._asking != self._query and not self.reference.unreadable:
            self._asking = query = self._query
            start_task(self, _examine(self.view.desk, query), partial(self._on_answer, query))

    def request(self) -> Remedy | str:
        if self.reference.unreadable:
            return f"Give the reference in {self.view.units.name}, or leave it empty."
        if (found := self._found) is None:
            return "Nothing can be cancelled." if self._problem else "Reading the trades…"
        chosen = self.table.chosen
        cause = found.cause
        order = cause.id if cause and cause.live and self.pull.isChecked() else 0
        if not (chosen or order):
            if any(each.outside for each in found.trades):
                return "No trade is marked. To cancel one, click its decision or press Space."
            return "No trade of this period is outside the range, so there is nothing to cancel."
        grounds = (
            f"Erroneous trades: reference {readable(found.reference.price)}, "
            f"no-cancellation range {_ends(found)}"
        )
        inside = sum(not each.outside for each in chosen)
        return Remedy(tuple(each.trade for each in chosen), inside, order, grounds)

    async def make_preview(self, request: Remedy) -> FormPreview:
        desk = self.view.desk
        sentences = []
        for operation in request.operations():
            reply = await desk.act(operation, dry_run=True)
            if reply.problem:
                return FormPreview.refusal(reply.problem)
            sentences.append(reply.effect.summary(done=False))
        trades = await desk.trades(tuple(trade.id for trade in request.trades))
        if trades:
            value = self.view.units.money(sum(trade.size * trade.price for trade in trades))
            sentences.append(f"Their value is {value}. {IRREVERSIBLE}")
        caution = ""
        if request.inside:
            caution = f"Cancel {count(request.inside, 'trade')} inside the no-cancellation range"
        return FormPreview(" ".join(sentences), caution=caution, basis=trades)

    def send_request(self, request: Remedy, shown: FormPreview) -> PendingReply:
        note = self.audit_note.text().strip() or request.grounds
        return _send_each(self.view, request.operations(), note)

    def _lay_out(self, form: QFormLayout) -> None:
        for field in self.since, self.until, self.reference:
            field.setFixedWidth(theme.scaled(96))
        self.table.setMinimumSize(theme.scaled(780), theme.scaled(180))
        self.note.setMinimumHeight(theme.scaled(36))
        self.pull.hide()
        self.news.hide()
        period = row(self.since, Label("to", "muted"), self.until, STRETCH)
        lines = {
            "Period": period,
            self.view.units.caption("Reference"): row(self.reference, self.source),
            "No-cancellation range": row(self.range, self.rule),
            "Cause": row(self.cause),
        }
        for label, line in lines.items():
            form.addRow(label, line)
        form.addRow("", self.pull)
        form.addRow(self.news)
        form.addRow(self.table)
        form.addRow(tally := row(self.tally, self.all_outside, self.none))
        form.addRow("Reason", self.audit_note)
        for line, index in (tally, 0), (lines["No-cancellation range"], 1):
            line.setStretch(index, 1)
        self.body.setStretch(1, 1)
        self.resize(theme.scaled(860), theme.scaled(600))

    def _on_period_edited(self, field: TimeField) -> None:
        """Fixes the start. The end follows the clock, unless it is edited or the error is over."""
        midnight = self.view.clock.now // DAY * DAY
        query = replace(self._query, since=midnight + self.since.value, around=None)
        if field is self.until:
            query = replace(query, until=midnight + self.until.value + SECOND - 1)
        elif (found := self._found) and found.cause and not found.cause.live:
            query = replace(query, until=found.until)
        self._change_query(query)

    def _on_reference_edited(self) -> None:
        self._change_query(replace(self._query, reference=self.reference.value))

    def _change_query(self, query: ErroneousQuery) -> None:
        self._query, self._found, self._problem = query, None, ""
        self.table.clear()
        self._on_decided()
        self.ask()

    def _on_answer(self, query: ErroneousQuery, answer: ErroneousTrades | str) -> None:
        if query == self._asking:
            self._asking = None
        if query != self._query or self.reference.unreadable:
            return
        if isinstance(answer, str):
            # The decisions are kept, since a class's host may answer again in a moment.
            self._problem = answer
        else:
            self._problem = ""
            earlier, self._found = self._found, answer
            self._hold_to(answer)
            if (number := answer.cause.id if answer.cause else 0) != self._cause_id:
                # An order that appears while the controller is reading is never pulled unasked.
                is_suspect = answer.mispriced or any(each.outside for each in answer.trades)
                self.pull.setChecked(is_suspect and answer.looks_erroneous and earlier is None)
                self._cause_id = number
            self.table.show_trades(answer.trades)
            if earlier is None and answer.looks_erroneous:
                self.table.propose(
                    x.trade.id for x in answer.trades if x.outside and not x.before_cause
                )
            self._show(answer)
        self._on_decided()

    def _hold_to(self, found: ErroneousTrades) -> None:
        """Keeps later answers to the same incident, or the same start, as the clock moves on."""
        query = self._query
        if query.since is None and found.cause:
            self._query = replace(query, around=query.around or found.since)
        elif query.since is None:
            until = found.until if query.around else None
            self._query = replace(query, since=found.since, until=until, around=None)

    def _show(self, found: ErroneousTrades) -> None:
        for field, at in (self.since, found.since), (self.until, found.until):
            if not field.hasFocus():
                with QSignalBlocker(field):
                    field.set(at)
        self.reference.setPlaceholderText(readable(found.proposed.price))
        if self._query.reference is None and not self.reference.hasFocus():
            with QSignalBlocker(self.reference):
                self.reference.set(found.proposed.price)
        self.source.setText(found.reference.text)
        self.range.setText(_ends(found))
        self.rule.setText(f"Assumed: {found.range.rule}.")
        cause = found.cause
        self.cause.setText(self._describe(cause, found) if cause else _NO_CAUSE)
        self.news.setVisible(found.news is not None)
        if event := found.news:
            text = f"News at {clock_text(event.at)} may explain this move: {event.news.headline}"
            self.news.show_text(text, "warning")
        self.pull.setVisible(bool(cause and cause.live))
        if cause:
            left = self.view.units.size_in_words(cause.symbol, cause.leaves)
            self.pull.setText(f"Pull what is left of it first: {left}")

    def _describe(self, order: Order, found: ErroneousTrades) -> str:
        size = partial(self.view.units.size_in_words, order.symbol)
        state = "is still open" if order.live else "has ended"
        price = order_words.price(order)
        if order.price:
            price += f" ({words.percent(change_bp(order.price, found.reference.price))})"
        return (
            f"{order.owner.firm}'s order {order_id(order.id)} of {clock_text(order.entered_at)}, "
            f"to {order.side} {size(order.entered_size)} at {price}. "
            f"It has traded {size(order.filled)}, and {state}."
        )

    def _on_decided(self) -> None:
        self._show_tally()
        remedy = self.request()
        if remedy == self._previewed:
            return
        self._previewed = remedy
        verbs = []
        if isinstance(remedy, Remedy):
            verbs += ["pull the order"] if remedy.order else []
            verbs += [f"cancel {count(len(remedy.trades), 'trade')}"] if remedy.trades else []
        self.ok.setText(" and ".join(verbs).capitalize() or "Cancel trades")
        self.refresh()

    def _show_tally(self) -> None:
        if (found := self._found) is None or self._problem:
            self.tally.show_text(self._problem, "down")
            return
        outside = sum(each.outside for each in found.trades)
        standing = outside - sum(each.outside for each in self.table.chosen)
        text = f"{outside:,} outside the range, {len(found.trades) - outside:,} inside."
        if standing:
            text += f" {standing:,} outside would stand."
        if found.omitted:
            text += f" {found.omitted:,} more are not listed: shorten the period."
        self.tally.show_text(text, "warning" if standing or found.omitted else "")


async def _examine(desk: ControlDesk, query: ErroneousQuery) -> ErroneousTrades | str:
    try:
        return await desk.erroneous_trades(query)
    except UnansweredError as error:
        return str(error)


async def _send_each(view: OperationsView, operations: list[Operation], note: str) -> Reply:
    """Sends operations in order, and stops at the first that is refused."""
    reply = Reply()
    for operation in operations:
        if (reply := await view.send(operation, note)).problem:
            break
    return reply


def _ends(found: ErroneousTrades) -> str:
    return f"{readable(found.range.low)} to {readable(found.range.high)}"
