"""The form that sends an announcement, beside the list of today's announcements."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent, QTextCursor
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from engine.model.actions import Announce
from engine.model.operations.news import News, Urgency
from gateways.api.desk import Reply
from gateways.api.logins import ORDER_ENTRY_GATEWAYS, Gateway, LoginView
from ui.kit.combo_box import ComboBox
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Choice, column, named, row
from ui.market.news import NewsPanel
from ui.operations.view import OperationsView

_TO_FIRM = "To the firm "
_TO_LOGIN = "To the login "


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
        self.audience = named("Audience", ComboBox())
        self.audience.addItem("To everyone")
        self.news = NewsPanel(view)
        self.news.table.rows.is_own = lambda _: True
        self.tools = self.news.tools
        self.send = Button("Announce", self._send, "main", "Send it (Ctrl+Enter)")
        sending = QShortcut(QKeySequence("Ctrl+Return"), self, self.send.click)
        sending.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        sending.setAutoRepeat(False)
        self.own_draft = Button("My draft", self._restore_draft, "quiet", "Bring back what I typed")
        self.own_draft.hide()
        self._set_aside: dict[str, str] = {}
        """What the user had typed when a drafted notice took its place."""
        self._as_drafted: dict[str, str] = {}
        form = column(
            self.headline,
            self.text,
            row(self.symbols, self.audience),
            row(self.urgency, self.own_draft, self.send),
            margins=(10, 8, 0, 8),
        )
        both = row(form, self.news)
        both.setStretch(0, 4)
        both.setStretch(1, 5)
        self.setLayout(both)

    def showEvent(self, event: QShowEvent) -> None:
        start_task(self, self._view.desk.logins(), self._list_audiences)

    def remembered(self) -> dict[str, Remembered]:
        return {
            "news/headline": remembered(self.headline),
            "news/text": remembered(self.text),
            "news/symbols": remembered(self.symbols),
            "news/urgency": remembered(self.urgency),
            "news/audience": Remembered(self.audience.currentText, self._address_to),
        }

    def draft(self, news: News) -> None:
        """Fill in the form with a notice to everyone. Anything that was typed is set aside."""
        typed = self._contents()
        if (self.headline.text() or self.text.toPlainText()) and typed != self._as_drafted:
            self._set_aside = typed
            self.own_draft.show()
        self.headline.setText(news.headline)
        self.headline.setCursorPosition(0)
        self.text.setPlainText(news.text)
        self.symbols.setText(" ".join(news.symbols))
        self.urgency.set(news.urgency)
        self.audience.setCurrentIndex(0)
        self._as_drafted = self._contents()
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        self.text.setFocus()

    def _contents(self) -> dict[str, str]:
        return {name: field.read() for name, field in self.remembered().items()}

    def _restore_draft(self) -> None:
        fields = self.remembered()
        for name, text in self._set_aside.items():
            fields[name].write(text)
        self._set_aside = {}
        self.own_draft.hide()

    def _address_to(self, audience: str) -> None:
        """Restore a draft's audience. A private draft stays private, even if its login has gone."""
        if audience.startswith((_TO_FIRM, _TO_LOGIN)):
            self._add_audience(audience)
            self.audience.setCurrentText(audience)

    def _list_audiences(self, logins: list[LoginView]) -> None:
        for member in self._view.members:
            if not member.simulated:
                self._add_audience(_TO_FIRM + member.firm)
        for login in logins:
            if login.gateway in (*ORDER_ENTRY_GATEWAYS, Gateway.QRI):
                self._add_audience(_TO_LOGIN + login.comp_id)

    def _add_audience(self, audience: str) -> None:
        if self.audience.findText(audience) < 0:
            self.audience.addItem(audience)

    def _send(self) -> None:
        known = {symbol.upper(): symbol for symbol in self._view.listings}
        typed = self.symbols.text().replace(",", " ").split()
        symbols = tuple(dict.fromkeys(known.get(symbol.upper(), symbol) for symbol in typed))
        audience = self.audience.currentText()
        firm, login = (
            audience.removeprefix(to) if audience.startswith(to) else None
            for to in (_TO_FIRM, _TO_LOGIN)
        )
        news = News(
            self.headline.text(),
            self.text.toPlainText(),
            self.urgency.value,
            symbols,
            firm,
            login,
        )
        self.send.setEnabled(False)
        start_task(self, self._view.send(Announce(news=news)), self._on_reply)

    def _on_reply(self, reply: Reply) -> None:
        self.send.setEnabled(True)
        if not reply.problem:
            for field in self.headline, self.text, self.symbols:
                field.clear()
            self.urgency.set(Urgency.NORMAL)
            self.audience.setCurrentIndex(0)
