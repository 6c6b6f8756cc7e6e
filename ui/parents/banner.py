"""The line that says which client order the ticket and the ladder are working, if any."""

from functools import partial

from PySide6.QtWidgets import QFrame, QProgressBar

from engine.model.parents import Parent
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import Button, Label, plain_tooltip, row, set_tone
from ui.market.trader_view import TraderView
from ui.parents import parent_words
from ui.review.formats import parent_title
from ui.review.window import open_review


class WorkingBanner(QFrame):
    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._view = view
        self.title = Label(role="strong")
        self.progress = QProgressBar(textVisible=False, maximum=100)
        self.progress.setAccessibleName("Share of the client order that is done")
        self.state = Label(role="note").shrinkable()
        self.back = Button("Go back", self._go_back, "quiet", "Select the client's instrument")
        self.review = Button("Review", self._review, "quiet", "See what the order cost, and why")
        self.leave = Button("Leave", partial(view.work, None), "quiet", "Trade for the house again")
        for button in self.back, self.review:
            set_tone(button, "warning")
        set_scaled_size(self.progress, width=44)
        buttons = row(self.back, self.review, self.leave, spacing=0)
        layout = row(self.title, self.progress, self.state, buttons, margins=(8, 1, 2, 1))
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.hide()
        view.parents_changed.connect(self._refresh)
        view.symbol_changed.connect(self._refresh)

    def _refresh(self) -> None:
        view = self._view
        parent = view.worked_parent
        self.setVisible(parent is not None)
        if parent is None:
            return
        is_elsewhere = view.symbol != parent.symbol
        state = self._state_of(parent)
        self.title.show_text(f"Client: {parent_title(parent, view.units)}", parent.side)
        self.progress.setValue(parent_words.percent_done(parent))
        self.state.show_text(state, "warning" if is_elsewhere else "text")
        self.setToolTip(plain_tooltip(f"{parent_words.description(parent, view.units)}\n{state}"))
        self.back.setVisible(is_elsewhere and parent.live)
        self.review.setVisible(not parent.live)

    def _state_of(self, parent: Parent) -> str:
        view = self._view
        if view.symbol != parent.symbol:
            return f"Orders in {view.symbol} are not the client's"
        if not parent.live:
            return parent_words.ending(parent, view.units)
        return f"{parent_words.room(parent, view.units)} by {parent_words.end_text(parent)}"

    def _go_back(self) -> None:
        if parent := self._view.worked_parent:
            self._view.work(parent.id)

    def _review(self) -> None:
        if parent := self._view.worked_parent:
            open_review(self, self._view, parent.id)
