"""The fields of a client order: the client's terms, and how the order is to be worked."""

from math import ceil
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.model.listing import Listing
from engine.model.parent_defaults import DEFAULT_PERCENT, closing_call, default_clip, latest_end
from engine.model.parents import MAX_PERCENT, Algo, Parent, Tactic
from engine.model.prices import readable
from engine.model.requests import NewParent
from engine.model.times import DAY, Instant
from gateways.api.expected_volume import expected_volume
from ui.kit.dialogs import on_edit
from ui.kit.fields import PriceField, SizeField, TimeField
from ui.kit.theme import theme
from ui.kit.widgets import Choice, Label, named, plain_tooltip, row, set_tone
from ui.market import words
from ui.market.trader_view import TraderView
from ui.orders.size_field import size_step
from ui.parents.parent_words import ALGOS, BENCHMARKS

_PERCENT_MARGIN = 1.3
"""The suggested percentage of volume, as a multiple of the one that would only just finish."""
_FASTER_CLOCK = " To see it work sooner, speed up the clock."


class _Line(NamedTuple):
    caption: str
    field: QWidget
    beside: QWidget | None = None


class ParentForm(QWidget):
    edited = Signal()

    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self._view = view
        self._symbol = view.symbol
        self._instruction = ""
        self._is_filled = False
        self._suggested: dict[SizeField, str] = {}
        """The text that the form last suggested for each parameter, to tell it from typed text."""
        units = view.units
        self.side = Choice(words.SIDES)
        self.quantity = SizeField(units.size_title)
        self.limit = PriceField(f"Limit price in {units.name}")
        self.until = TimeField("End time")
        self.at_close = QCheckBox("Finish in the closing auction")
        self.account = named("Account", QLineEdit(maxLength=8))
        self.benchmark = Choice({key: term.name for key, term in BENCHMARKS.items()})
        self.algo = Choice({key: term.name for key, term in ALGOS.items()})
        self.percent = SizeField("Percent of volume")
        self.clip = SizeField("Size to show")
        self.meaning = Label(role="muted", wrap=True)
        self._benchmark_meaning = Label(role="note", wrap=True)
        self._form = QFormLayout(self)
        self._rows: dict[QWidget, QWidget] = {}
        """The widget that holds each field's row."""
        self._lay_out()
        on_edit(self, self._on_edit)
        self.algo.chosen.connect(self.focus_algo)

    @property
    def listing(self) -> Listing:
        return self._view.listings[self._symbol]

    def fill(self, terms: NewParent | Parent) -> None:
        """Show an order's terms. A size of zero leaves that field empty."""
        self._is_filled = False
        self._symbol = terms.symbol
        self._instruction = terms.instruction
        listing, tactic = self.listing, terms.tactic
        lot = listing.instrument.lot
        for field in self.quantity, self.clip:
            field.step = size_step(lot)
            field.scale = self._view.units.lot(terms.symbol)
        self.limit.ticks = listing.ticks
        self.side.set(terms.side)
        self.benchmark.set(terms.benchmark)
        self.algo.set(tactic.algo)
        self.at_close.setChecked(tactic.at_close)
        self.at_close.setEnabled(closing_call(listing) is not None)
        until = None if tactic.at_close else terms.until
        self.until.set(until or latest_end(listing, Tactic(Algo.TWAP)) or 0)
        self.quantity.set(terms.size or None)
        self.limit.set(terms.limit)
        self.account.setText(terms.account)
        self.percent.set(tactic.percent)
        self.clip.set(tactic.clip)
        self._is_filled = True
        self._on_edit()

    def fix_side_and_account(self) -> None:
        """Leave out the side, and let the account only be read, as neither can be changed."""
        self._form.setRowVisible(self._rows[self.side], False)
        self.account.setEnabled(False)

    def focus_algo(self) -> None:
        self.algo.buttons[self.algo.value].setFocus()

    def terms(self) -> NewParent | str:
        """Return the order that the fields describe, or a sentence that says what they lack."""
        units = self._view.units
        algo = self.algo.value
        if not self.quantity.value:
            return SizeField.wanted(units.counted_in)
        if self.limit.unreadable:
            example = readable(self.listing.statistics.previous_close)
            return f"Give the limit in {units.name}, such as {example}, or leave it empty."
        if algo is Algo.POV and self.percent.value is None:
            return f"Give the percentage of volume as a whole number from 1 to {MAX_PERCENT}."
        if algo is Algo.ICEBERG and self.clip.value is None:
            return SizeField.wanted(units.counted_in, "size to show")
        at_close = self.at_close.isChecked()
        return NewParent(
            owner=self._view.member.owner(),
            symbol=self._symbol,
            side=self.side.value,
            size=self.quantity.value,
            account=self.account.text(),
            limit=self.limit.value,
            until=None if at_close else self._end_time,
            benchmark=self.benchmark.value,
            tactic=Tactic(
                algo,
                percent=self.percent.value if algo is Algo.POV else None,
                clip=self.clip.value if algo is Algo.ICEBERG else None,
                at_close=at_close,
            ),
            instruction=self._instruction,
        )

    def expected_volume(self) -> int:
        """Return the volume that the market is expected to trade before the order ends."""
        at_close = self.at_close.isChecked()
        now = self._view.clock.now
        until = now + DAY if at_close else self._end_time
        return expected_volume(self.listing, now, until, at_close=at_close)

    @property
    def _end_time(self) -> Instant:
        return self._view.clock.now // DAY * DAY + self.until.value

    def _lay_out(self) -> None:
        units = self._view.units
        form = self._form
        form.setContentsMargins(0, 0, 0, 0)
        form.setHorizontalSpacing(14)
        form.setVerticalSpacing(5)
        lines = (
            _Line("Side", self.side),
            _Line(units.size_title, self.quantity, Label()),
            _Line(units.caption("Limit"), self.limit, Label("Leave it empty for none.", "note")),
            _Line("End time", self.until, self.at_close),
            _Line("Account", self.account, Label()),
            _Line("Benchmark", self.benchmark, self._benchmark_meaning),
            _Line("Work it", self.algo),
            _Line("", self.meaning),
            _Line("Percent", self.percent, Label("Of all the volume that trades.", "note")),
            _Line("Show", self.clip, Label(f"{units.counted_in.title()} at a time.", "note")),
        )
        for caption, field, beside in lines:
            layout = row(field, spacing=10)
            if beside:
                field.setFixedWidth(theme.scaled(130))
                layout.addWidget(beside, 1)
            holder = self._rows[field] = QWidget()
            holder.setLayout(layout)
            form.addRow(Label(caption, "muted"), holder)
        self.meaning.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.meaning.setMinimumHeight(theme.scaled(50))
        self.account.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.limit.setPlaceholderText("None")
        self.at_close.setToolTip(
            plain_tooltip(
                "The order lasts to the close, and an algorithm does its last part there."
            )
        )
        for side, button in self.side.buttons.items():
            set_tone(button, side)
        for algo, button in self.algo.buttons.items():
            button.setToolTip(plain_tooltip(ALGOS[algo].meaning))

    def _on_edit(self) -> None:
        if not self._is_filled:
            return
        algo = self.algo.value
        self.until.setEnabled(not self.at_close.isChecked())
        self._form.setRowVisible(self._rows[self.percent], algo is Algo.POV)
        self._form.setRowVisible(self._rows[self.clip], algo is Algo.ICEBERG)
        may_hurry = algo is not Algo.MANUAL and not self._view.clock_owner
        self.meaning.setText(ALGOS[algo].meaning + (_FASTER_CLOCK if may_hurry else ""))
        self._benchmark_meaning.setText(BENCHMARKS[self.benchmark.value].meaning)
        self._suggest_parameters()
        self.edited.emit()

    def _suggest_parameters(self) -> None:
        """Suggest a percentage and a clip that suit the size, unless the user has given one."""
        size, lot = self.quantity.value or 0, self.listing.instrument.lot
        needed = ceil(100 * size * _PERCENT_MARGIN / max(self.expected_volume(), 1))
        suggestions = {
            self.percent: min(max(needed, DEFAULT_PERCENT), MAX_PERCENT),
            self.clip: default_clip(size, lot),
        }
        for field, value in suggestions.items():
            if field is not self.focusWidget() and field.text() in ("", self._suggested.get(field)):
                field.blockSignals(True)
                field.set(value)
                field.blockSignals(False)
                self._suggested[field] = field.text()
