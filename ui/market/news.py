"""The panel of today's announcements, newest first, with the selected one in full."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit

from engine.model.events import Announced
from engine.model.operations.news import News, Urgency
from engine.model.times import clock_text
from ui.kit.docks import Panel
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import column, named
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_TONES = {Urgency.NORMAL: "text", Urgency.FLASH: "warning", Urgency.BACKGROUND: "muted"}


def _headline(news: News) -> str:
    marks = ["FLASH"] if news.urgency is Urgency.FLASH else []
    if not news.public:
        marks.append(f"To {news.firm or news.login}:")
    return " ".join([*marks, *news.headline.split()])


_COLUMNS = [
    Column[Announced]("Time", "00:00", lambda x: clock_text(x.at, "minutes"), tone=muted),
    Column[Announced]("About", "KRUC", lambda x: " ".join(x.news.symbols), bold=True),
    Column[Announced](
        "Headline",
        "Headline",
        lambda x: _headline(x.news),
        tone=lambda x: _TONES[x.news.urgency],
        stretches=True,
    ),
]


class NewsPanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        time, about, headline = _COLUMNS
        columns = time, replace(about, sample=max(view.listings, key=len)), headline
        self.table = Table(columns, id, "Announcements will appear here.", newest_first=True)
        self.table.rows.tooltip = lambda x: f"{x.news.headline}\n\n{x.news.text}"
        self.story = named("The announcement in full", QPlainTextEdit(readOnly=True))
        self.story.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        set_scaled_size(self.story, height=62)
        self.story.hide()
        self.tools.append(self.table.filter_box(lambda x: x.news.text))
        self.setLayout(column(self.table, self.story, spacing=0))
        self.table.selection_changed.connect(self._show_story)
        self.table.doubleClicked.connect(self._go_to_instrument)
        view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        if changes.reset or changes.news:
            self.table.rows.replace(self._view.news)
            self._show_story()

    def _show_story(self) -> None:
        shown = self.table.selected() or self._view.news
        text = shown[-1].news.text if shown else ""
        if text != self.story.toPlainText():
            self.story.setPlainText(text)
        self.story.setVisible(bool(shown))

    def _go_to_instrument(self) -> None:
        for event in self.table.selected():
            self._view.select_symbol(next(iter(event.news.symbols), ""))
