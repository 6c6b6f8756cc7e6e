"""The dialogs that enter a client order and change one."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.orders import Side
from engine.model.parent_defaults import arrival_price
from engine.model.parents import Parent, ParentStatus
from engine.model.requests import ChangeParent, NewParent
from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview, PendingPreview, PendingReply, PreviewDialog
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label
from ui.market import words
from ui.market.trader_view import TraderView
from ui.orders.guard import Guard
from ui.parents.form import ParentForm
from ui.review.formats import parent_title

_LARGE_PERCENT = 25
"""The share of the expected volume from which an order is said to move the price."""


class _ParentDialog(PreviewDialog[NewParent | ChangeParent]):
    sent = Signal(int)
    """The exchange has accepted the request, for the parent that has this ID."""

    def __init__(
        self, owner: QWidget, view: TraderView, guard: Guard, title: str, verb: str
    ) -> None:
        layout = QFormLayout()
        super().__init__(owner, title, layout, verb)
        self._view = view
        self._guard = guard
        self._given: NewParent | Parent | None = None
        """The terms that the form was filled with, about which the guard does not ask."""
        self.instruction = Label(role="prose", wrap=True)
        self.instruction.setProperty("user_text", True)
        self.form = ParentForm(view)
        layout.addRow(self.instruction)
        layout.addRow(self.form)
        self.setMinimumWidth(theme.scaled(540))
        self.form.edited.connect(self.refresh)

    def fill(self, terms: NewParent | Parent) -> None:
        self._given = terms
        self.instruction.setText(terms.instruction)
        self.instruction.setVisible(bool(terms.instruction))
        self.form.fill(terms)

    def make_preview(self, request: NewParent | ChangeParent) -> PendingPreview:
        terms = self.form.terms()
        assert isinstance(terms, NewParent)
        return _unless_refused(self._view, request, self._describe(terms))

    def send_request(self, request: NewParent | ChangeParent, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)

    def _describe(self, terms: NewParent, filled: int = 0) -> FormPreview:
        """Return what is left of an order, how that compares with the market, and any warnings."""
        units = self._view.units
        left = terms.size - filled
        value = self._guard.value(terms.symbol, left, terms.limit)
        volume = self.form.expected_volume()
        text = f"{units.size_in_words(terms.symbol, left)} to {terms.side}"
        text += f", worth about {units.money(value)}"
        if volume:
            percent = f"{100 * left // volume:,}%" if 100 * left >= volume else "under 1%"
            text += f", is {percent} of the volume expected by the end time"
        warnings = self._warnings(terms, left, volume)
        preview = FormPreview(" ".join([f"{text}.", *warnings]), "warning" if warnings else "text")
        given = self._given
        size = 0 if given and terms.size <= given.size else terms.size
        limit = None if given and terms.limit == given.limit else terms.limit
        return self._guard.of_terms(preview, terms.symbol, size, limit)

    def _warnings(self, terms: NewParent, left: int, volume: int) -> list[str]:
        view = self._view
        price = arrival_price(self.form.listing)
        percent = terms.tactic.percent
        credit = view.limits[view.member.firm].room
        warnings = []
        if percent and volume and 100 * left > percent * volume:
            warnings.append(f"At {percent}% it is unlikely to finish.")
        elif volume and 100 * left >= _LARGE_PERCENT * volume:
            warnings.append("So much will move the price against you.")
        if terms.limit is not None and (price - terms.limit) * terms.side.sign > 0:
            way = "falls" if terms.side is Side.BUY else "rises"
            warnings.append(f"Nothing trades until the price {way} to {words.price(terms.limit)}.")
        if terms.side is Side.BUY and credit is not None and left * price > credit:
            warnings.append(f"Your trading limit has room for only {view.units.money(credit)}.")
        return warnings


async def _unless_refused(
    view: TraderView, request: NewParent | ChangeParent, preview: FormPreview
) -> FormPreview:
    refusal = (await view.desk.preview(request)).refusal
    return FormPreview.refusal(refusal.text) if refusal else preview


class NewParentDialog(_ParentDialog):
    """Enters an order of the user's own making, or one that a client has offered."""

    def __init__(self, owner: QWidget, view: TraderView, guard: Guard, terms: NewParent) -> None:
        name = view.listings[terms.symbol].instrument.name
        title = f"New client order in {terms.symbol}, {name}"
        if terms.instruction:
            title = f"A client's order: {parent_title(terms, view.units)}, {name}"
        super().__init__(owner, view, guard, title, "Take the order")
        self._known = set(view.parents)
        self.another = Button("Another", tip="Turn this order down, and hear from another client")
        self.fill(terms)
        if terms.instruction:
            self.form.fix_side_and_account()
            self.buttons.insertWidget(0, self.another)

    def open(self) -> None:
        """Open the dialog. If a client has given the terms, the focus is on how to work them."""
        super().open()
        if self.instruction.text():
            self.form.focus_algo()

    def request(self) -> NewParent | str:
        return self.form.terms()

    def show_reply(self, reply: Reply) -> None:
        super().show_reply(reply)
        owner = self._view.member.owner()
        parents = self._view.parents.values()
        new = [x.id for x in parents if x.id not in self._known and x.owner == owner]
        if new and not reply.problem:
            self.sent.emit(new[-1])


class ChangeParentDialog(_ParentDialog):
    def __init__(self, owner: QWidget, view: TraderView, guard: Guard, parent: Parent) -> None:
        title = f"Change the client order: {parent_title(parent, view.units)}"
        super().__init__(owner, view, guard, title, "Change")
        self._parent = parent
        self.fill(parent)
        self.form.fix_side_and_account()
        self._first = self.form.terms()

    def request(self) -> ChangeParent | str:
        """Return a change of only the edited terms, which undoes no change made meanwhile."""
        old, new = self._first, self.form.terms()
        if isinstance(new, str):
            return new
        assert isinstance(old, NewParent)
        if new == old:
            return "Change the terms, or how the order is worked."
        names = "size", "limit", "until", "benchmark", "tactic"
        return ChangeParent(
            owner=new.owner,
            symbol=new.symbol,
            parent_id=self._parent.id,
            remove_limit=new.limit is None and old.limit is not None,
            **{x: getattr(new, x) for x in names if getattr(new, x) != getattr(old, x)},
        )

    def show_reply(self, reply: Reply) -> None:
        super().show_reply(reply)
        if not reply.problem:
            self.sent.emit(self._parent.id)

    def _describe(self, terms: NewParent, filled: int = 0) -> FormPreview:
        parent = self._view.parents.get(self._parent.id, self._parent)
        if terms.size <= parent.filled:
            return FormPreview("That much is done already, so the order ends.", "warning")
        preview = super()._describe(terms, parent.filled)
        if parent.status is ParentStatus.PAUSED and terms.tactic.algo is parent.tactic.algo:
            return preview._replace(text=f"{preview.text} It stays on hold until you release it.")
        return preview
