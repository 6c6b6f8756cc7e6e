"""A panel that stays on one instrument, whichever instrument is selected."""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

import msgspec

from ui.chart.chart import Chart
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered
from ui.kit.widgets import Label, column, frame, row
from ui.ladder.ladder import Ladder
from ui.market import words
from ui.market.selection import Selection
from ui.market.symbol_box import SymbolBox
from ui.market.view import MarketView

Content = TypeVar("Content", Chart, Ladder)


class PinnedPanel(Panel, Generic[Content]):
    """Holds a chart or a ladder with a selection of its own, which the title bar names.

    Both are made when the panel first comes into view, so an unused panel does no work.
    """

    def __init__(self, view: MarketView, make: Callable[[Selection], Content]) -> None:
        super().__init__()
        self._view = view
        self._make: Callable[[Selection], Content] = make
        self.content: Content | None = None
        self.symbol = ""
        """The pinned instrument, or "" if none has been pinned yet."""
        self.symbol_box: SymbolBox | None = None
        self.session = Label(role="caption").shrinkable()
        self._stored: dict[str, str] = {}
        """The content's remembered fields, until there is a content to take them."""
        self._title = row(self.session)
        self._title.setStretch(0, 1)
        self.tools = [frame("panel", self._title)]
        self._body = column(margins=(4, 2, 4, 2))
        self.setLayout(self._body)

    def pin(self, symbol: str) -> None:
        """Pins an instrument. An unknown symbol is ignored."""
        if symbol in self._view.listings:
            self.symbol = symbol
            if self.symbol_box:
                self.symbol_box.set(symbol)

    def set_in_view(self, in_view: bool) -> None:
        """Shows or hides the content. Qt does not hide a panel that is behind another's tab."""
        if in_view and self.content is None:
            self._build()
        if self.content is not None:
            self.content.setVisible(in_view)

    def remembered(self, name: str) -> dict[str, Remembered]:
        return {
            f"{name}/symbol": Remembered(lambda: self.symbol, self.pin),
            f"{name}/fields": Remembered(self._read_fields, self._write_fields, personal=True),
        }

    def _build(self) -> None:
        selection = self._view.pin(self.symbol)
        self.symbol = selection.symbol
        box = self.symbol_box = SymbolBox(self._view)
        box.setProperty("role", "pin")
        box.set(self.symbol)

        def follow_box() -> None:
            self.symbol = box.value
            selection.select(box.value)
            self._show_session()

        box.currentIndexChanged.connect(follow_box)
        self._title.insertWidget(0, box)
        self.content = self._make(selection)
        self._body.addWidget(self.content)
        self.setFocusProxy(self.content)
        self._restore_fields()
        self._view.changed.connect(self._show_session)
        self._show_session()

    def _show_session(self) -> None:
        state = words.state(self._view.listings[self.symbol])
        self.session.show_text(state.short.upper(), state.tone)

    def _fields(self) -> dict[str, Remembered]:
        """Returns those of the content's fields that do not depend on the instrument."""
        fields = {} if self.content is None else self.content.remembered("pinned")
        return {name: field for name, field in fields.items() if field.personal}

    def _read_fields(self) -> str:
        texts = self._stored | {name: field.read() for name, field in self._fields().items()}
        return msgspec.json.encode(texts).decode()

    def _write_fields(self, text: str) -> None:
        with suppress(msgspec.DecodeError):
            self._stored = msgspec.json.decode(text, type=dict[str, str])
        self._restore_fields()

    def _restore_fields(self) -> None:
        for name, field in self._fields().items():
            if name in self._stored:
                field.write(self._stored[name])
