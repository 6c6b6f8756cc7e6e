"""The Wire panel, which lists messages as they pass, and the Message panel, which decodes one."""

from datetime import datetime

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPlainTextEdit, QStackedLayout

from gateways.api.wiretap import Field, WireMessage
from ui.connections.directions import DIRECTIONS
from ui.connections.guide import ConnectGuide, FirstMessages
from ui.kit.docks import Panel, scrolling
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import IDENTIFIER
from ui.tables.table import Table

MAX_MESSAGES = 2_000
_MAX_BYTES_SHOWN = 8
_IMPLIED = "implied"


def _tone(line: WireMessage) -> str:
    return "down" if line.message.refusal else "text"


_MessageColumn, _FieldColumn = Column[WireMessage], Column[tuple[int, Field]]
_MESSAGE_COLUMNS: list[Column[WireMessage]] = [
    _MessageColumn(
        "Wall time",
        "00:00:00.000",
        lambda x: datetime.fromtimestamp(x.at).time().isoformat("milliseconds"),
        tone=muted,
    ),
    _MessageColumn("Line", "BRAVODC1", lambda x: x.name, no_elide=True),
    _MessageColumn(
        "Way",
        "Note",
        lambda x: DIRECTIONS[x.direction][0],
        tone=lambda x: DIRECTIONS[x.direction][1],
        chip=True,
    ),
    number_column("Number", "0,000", lambda x: x.message.sequence, tone=muted),
    _MessageColumn("Type", "ExecutionReport", lambda x: x.message.title, tone=_tone, no_elide=True),
    _MessageColumn("Says", "Says", lambda x: x.message.summary, tone=_tone, stretches=True),
]
_FIELD_COLUMNS: list[Column[tuple[int, Field]]] = [
    number_column("Tag", "00000", lambda x: x[1].tag or None, IDENTIFIER, muted),
    _FieldColumn("Name", "TransactTime", lambda x: x[1].name or "Unknown, so ignored", tone=muted),
    _FieldColumn("Value", "00000000-00:00:00.000", lambda x: _value(x[1])),
    _FieldColumn(
        "Bytes",
        "00 00 00",
        lambda x: _first_bytes(x[1]),
        tone=muted,
        copied=lambda x: x[1].data or _IMPLIED,
        stretches=True,
    ),
]


def _value(field: Field) -> str:
    return f"{field.value}  {field.meaning}" if field.meaning else field.value


def _first_bytes(field: Field) -> str:
    """Returns a field's bytes or, if they are many, the first and a count of the rest."""
    pairs = field.data.split()
    if (rest := len(pairs) - _MAX_BYTES_SHOWN) > 0:
        return f"{' '.join(pairs[:_MAX_BYTES_SHOWN])} +{rest}"
    return field.data or _IMPLIED


class WirePanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self._last_number = 0
        """The number of the newest message in the table."""
        self._names: tuple[str, ...] = ()
        empty = "Each message will appear here as it passes, with the cause of any refusal."
        self.table = Table(_MESSAGE_COLUMNS, lambda x: x.number, empty, newest_first=True)
        self.table.rows.tooltip = lambda x: x.message.summary
        self.source_title = Label(role="strong")
        self.everyone = Button("Show all", role="quiet")
        self.filter = self.table.filter_box(lambda x: x.message.raw)
        self.tools = [self.source_title, STRETCH, self.everyone, self.filter]
        self.everyone.setEnabled(False)
        self.first_messages = FirstMessages()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(scrolling(self.first_messages))
        self._pages.addWidget(self.table)
        view.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def watch(self, title: str, names: tuple[str, ...], *, is_trading: bool = True) -> None:
        """Shows only the messages of the named logins or endpoints. No names removes the filter.

        If the line `is_trading`, the start of a trading session is shown until it has a message.
        """
        if names != self._names:
            self._names = names
            self._last_number = 0
            self.source_title.setText(title)
            self.everyone.setEnabled(bool(names))
            self.table.rows.clear()
            self._pages.setCurrentIndex(not is_trading)
            self._refresh()

    def _refresh(self) -> None:
        names = self._names
        rows = self.table.rows

        def show(messages: list[WireMessage]) -> None:
            if messages and names == self._names:
                self._last_number = max(self._last_number, messages[-1].number)
                self._pages.setCurrentWidget(self.table)
                rows.put(messages)
                rows.trim(MAX_MESSAGES, keep={line.number for line in self.table.selected()})

        if self.isVisible():
            start_task(self, self._view.desk.connections.wire(names, self._last_number), show)


class MessagePanel(Panel):
    """Shows the fields of the selected message or, with none selected, how to connect."""

    def __init__(self) -> None:
        super().__init__()
        self.table = Table(_FIELD_COLUMNS, lambda x: x[0], "This message has no fields.")
        self.table.rows.tooltip = lambda x: (
            f"{x[1].name} ({x[1].tag})\n{_value(x[1])}\n{x[1].data}".strip()
        )
        self.title = Label(role="strong")
        self.raw = named("As it was sent", QPlainTextEdit(readOnly=True))
        set_scaled_size(self.raw, height=130)
        self.table.set_column_hidden("Bytes", True)
        self.tools = [self.title, STRETCH]
        self.guide = ConnectGuide()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(scrolling(self.guide))
        self._pages.addWidget(frame("panel", column(self.table, self.raw)))

    def show_message(self, picked: list[WireMessage]) -> None:
        message = picked[0].message if picked else None
        self.title.setText(message.title if message else "")
        self.table.set_column_hidden(
            "Bytes", not (message and any(field.data for field in message.fields))
        )
        self.table.rows.clear()
        self.table.rows.put(enumerate(message.fields if message else ()))
        self.raw.setPlainText((message.raw or message.summary) if message else "")
        self._pages.setCurrentIndex(message is not None)
