"""The Details panel, which shows one sheet at a time and remembers the way back."""

from collections import deque
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSizePolicy

from engine.model.times import Instant, clock_text, date_of
from gateways.api.why import Question
from ui.kit.docks import Panel
from ui.kit.widgets import Button, Label, column, is_enter, named, row
from ui.replay.sheets import Link, Sheet
from ui.replay.target import Target
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_MAX_BACK = 50


class LinkTable(Table[tuple[int, Link]]):
    link_selected = Signal(Target)
    link_opened = Signal(Target)

    def __init__(self, verb: str) -> None:
        """`verb` is the text of the link at the end of each row that leads somewhere."""
        columns: list[Column[tuple[int, Link]]] = [
            Column("Day", "00 Mar", lambda x: f"{date_of(x[1].at):%d %b}", tone=muted),
            Column(
                "Time", "00:00:00.000", lambda x: clock_text(x[1].at, "milliseconds"), tone=muted
            ),
            Column("What", "What happened", lambda x: x[1].text, stretches=True),
            Column(
                " ", verb, lambda x: verb if x[1].opens else "", tone=lambda _: "accent", link=True
            ),
        ]
        super().__init__(columns, lambda x: x[0], "")
        self.horizontalHeader().hide()
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.rows.tooltip = lambda x: x[1].text
        self.selection_changed.connect(self._on_selected)
        self.activated.connect(self._open)
        self.clicked.connect(lambda index: self._open() if columns[index.column()].link else None)

    def show_links(self, links: Sequence[Link]) -> None:
        self.rows.clear()
        self.rows.put(enumerate(links))
        self.set_column_hidden("Day", len({date_of(link.at) for link in links}) < 2)
        self.scrollToTop()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter opens the link, and does not go on to press a dialog's main button."""
        if is_enter(event):
            self._open()
        else:
            super().keyPressEvent(event)

    def scroll_to_time(self, at: Instant) -> None:
        """Bring the last link up to a time into view."""
        earlier = sum(link.at <= at for _, link in self.rows.shown())
        self.scrollTo(self.rows.index(max(earlier - 1, 0), 1), Table.ScrollHint.PositionAtCenter)

    def _on_selected(self) -> None:
        for _, link in self.selected():
            self.link_selected.emit(link.target)

    def _open(self) -> None:
        for _, link in self.selected():
            if link.opens:
                self.link_opened.emit(link.opens)


class DetailsPanel(Panel):
    why_requested = Signal(Question)

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", "")
        self._earlier: deque[Sheet] = deque(maxlen=_MAX_BACK)
        self.title = Label(role="strong").shrinkable()
        self.note = Label(role="muted", wrap=True).shrinkable()
        self.back = Button(
            "← Back", self.go_back, "quiet", "Show the last details again (Alt+Left)"
        )
        self.why = Button("Why?", self.ask_why, "switch", "Follow it back to what began it (?)")
        self.table = named("Details", LinkTable("Open"))
        top = row(self.title, self.back, self.why, spacing=4)
        top.setStretch(0, 1)
        head = column(top, self.note, spacing=0, margins=(10, 5, 6, 2))
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        body = column(head, column(self.table, margins=(4, 0, 0, 2)), spacing=0)
        body.setStretch(1, 1)
        self.setLayout(body)
        for button in self.back, self.why:
            policy = button.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            button.setSizePolicy(policy)

    def start_with(self, sheet: Sheet) -> None:
        """Show a sheet, and forget the earlier ones."""
        self._earlier.clear()
        self._show(sheet)

    def open_sheet(self, sheet: Sheet) -> None:
        if sheet != self.sheet:
            self._earlier.append(self.sheet)
            self._show(sheet)

    def go_back(self) -> None:
        if self._earlier:
            self._show(self._earlier.pop())

    def ask_why(self) -> None:
        if self.sheet.question:
            self.why_requested.emit(self.sheet.question)

    def _show(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.title.setText(sheet.title)
        self.note.setText(sheet.note)
        self.table.show_links(sheet.links)
        if self.back.hasFocus() or self.why.hasFocus():
            self.table.setFocus()
        self.back.setVisible(bool(self._earlier))
        self.why.setVisible(sheet.question is not None)
