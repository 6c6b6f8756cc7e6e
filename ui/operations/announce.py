"""Writing an announcement, beside those of today."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit

from engine.commands import Announce
from engine.operations.news import News, Urgency
from gateways.desk.protocol import Reply
from gateways.logins import Gateway, LoginView
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import Button, Choice, column, named, row
from ui.market.news import NewsPanel
from ui.operations.view import OperationsView


class AnnouncePanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.headline = named("Headline", QLineEdit(placeholderText="Headline"))
        self.text = named("Text", QPlainTextEdit(placeholderText="What members need to know"))
        self.text.setTabChangesFocus(True)
        self.text.setMinimumHeight(44)
        self.symbols = named("Related symbols", QLineEdit(placeholderText="Symbols, if any"))
        self.urgency = Choice({urgency: urgency.name.title() for urgency in Urgency})
        self.audience = named("Audience", QComboBox())
        self.audience.addItem("To everyone", (None, None))
        self.news = NewsPanel(view)
        self.tools = self.news.tools
        self.send = Button("Announce", self._send, "main")
        form = column(
            self.headline,
            self.text,
            row(self.symbols, self.audience),
            row(self.urgency, self.send),
            margins=(10, 8, 0, 8),
        )
        both = row(form, self.news)
        both.setStretch(0, 4)
        both.setStretch(1, 5)
        self.setLayout(both)

    def showEvent(self, event: QShowEvent) -> None:
        start(self, self._view.desk.logins(), self._offer)

    def _offer(self, logins: list[LoginView]) -> None:
        firms = (member.firm for member in self._view.members if not member.simulated)
        audiences: dict[str, tuple[str | None, str | None]]
        audiences = {f"To the firm {firm}": (firm, None) for firm in firms}
        audiences |= {
            f"To the login {x.comp_id}": (None, x.comp_id)
            for x in logins
            if x.gateway in (Gateway.FIX, Gateway.QRI)
        }
        for text, audience in audiences.items():
            if self.audience.findText(text) < 0:
                self.audience.addItem(text, audience)

    def _send(self) -> None:
        known = {symbol.upper(): symbol for symbol in self._view.listings}
        typed = self.symbols.text().replace(",", " ").split()
        symbols = tuple(dict.fromkeys(known.get(symbol.upper(), symbol) for symbol in typed))
        news = News(
            self.headline.text(),
            self.text.toPlainText(),
            self.urgency.value,
            symbols,
            *self.audience.currentData(),
        )
        self.send.setEnabled(False)
        start(self, self._view.send(Announce(news=news)), self._answered)

    def _answered(self, reply: Reply) -> None:
        self.send.setEnabled(True)
        if not reply.problem:
            for field in self.headline, self.text, self.symbols:
                field.clear()
