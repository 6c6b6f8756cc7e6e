"""Writing an announcement."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit

from engine.commands import Announce
from engine.operations.news import News, Urgency
from gateways.desk.protocol import Reply
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import Button, Choice, Label, column, named, row
from ui.market.view import MarketView


class AnnouncePanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.headline = named("Headline", QLineEdit(placeholderText="Headline"))
        self.text = named("Text", QPlainTextEdit(placeholderText="What members need to know"))
        self.text.setTabChangesFocus(True)
        self.text.setMinimumHeight(44)
        self.symbols = named("Related symbols", QLineEdit(placeholderText="Symbols, if any"))
        self.urgency = Choice({urgency: urgency.name.title() for urgency in Urgency})
        self.audience = named("Audience", QComboBox())
        self.audience.addItem("To everyone", None)
        for firm in view.firms:
            self.audience.addItem(f"To {firm} only", firm)
        self.send = Button("Announce", self._send, "main")
        self.result = Label(role="note", wrap=True).yielding()
        parts = (
            self.headline,
            self.text,
            row(self.symbols, self.audience),
            self.urgency,
            self.send,
            self.result,
        )
        self.setLayout(column(*parts, margins=(10, 8, 10, 4)))

    def _send(self) -> None:
        known = {symbol.upper(): symbol for symbol in self._view.listings}
        typed = self.symbols.text().replace(",", " ").split()
        symbols = tuple(dict.fromkeys(known.get(symbol.upper(), symbol) for symbol in typed))
        news = News(
            self.headline.text(),
            self.text.toPlainText(),
            self.urgency.value,
            symbols,
            self.audience.currentData(),
        )
        self.send.setEnabled(False)
        start(self, self._view.desk.send(Announce(news=news)), self._answered)

    def _answered(self, reply: Reply) -> None:
        self.send.setEnabled(True)
        self.result.say(reply.problem or "Announced.", "down" if reply.problem else "text")
        if not reply.problem:
            for field in self.headline, self.text, self.symbols:
                field.clear()
