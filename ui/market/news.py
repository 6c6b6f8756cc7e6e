"""The panel of today's announcements, newest first, with the selected one in full."""

from math import ceil

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QResizeEvent, QTextCharFormat
from PySide6.QtWidgets import QPlainTextEdit

from engine.model.events import Announced
from engine.model.indices import Index
from engine.model.operations.news import News, Urgency
from engine.model.times import clock_text
from ui.kit.docks import Panel
from ui.kit.theme import theme
from ui.kit.widgets import column, named
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_TONES = {Urgency.NORMAL: "text", Urgency.FLASH: "warning", Urgency.BACKGROUND: "muted"}
_LEAST_HEIGHT = 76
_SHORT = 230
"""The height below which the table gives up its headings for another row."""
_MIN_ROWS, _MIN_LINES, _MAX_LINES = 2, 2, 8
_MIN_HEADLINE = "Karoo Resources receives an offer"


def _headline(news: News) -> str:
    marks = ["FLASH"] if news.urgency is Urgency.FLASH else []
    if not news.public:
        marks.append(f"To {news.firm or news.login}:")
    return " ".join([*marks, *news.headline.split()])


def story_of(event: Announced) -> str:
    """Return an announcement's headline and text, and its symbols if it has several."""
    news = event.news
    symbols = [f"About {', '.join(news.symbols)}."] if len(news.symbols) > 1 else []
    return "\n\n".join([news.headline, news.text, *symbols])


def is_market_wide(news: News) -> bool:
    return news.public and not news.symbols


def concerns(news: News, symbol: str, view: MarketView) -> bool:
    """Whether an announcement is about an instrument, its underlying or the sector of either."""
    names = symbol, view.listings[symbol].instrument.underlying
    sector = _sector_of(news, view)
    return any(name in news.symbols or sector in view.indices.containing(name) for name in names)


def _sector_of(news: News, view: MarketView) -> Index | None:
    """Return the sector whose shares an announcement names: all, or as many as it may name."""
    if len(news.symbols) < 2:
        return None
    for sector in view.indices.containing(news.symbols[0])[1:]:
        all_it_may = min(len(sector.members), view.profile.limits.news_instruments)
        if len(news.symbols) == all_it_may and set(news.symbols) <= set(sector.members):
            return sector
    return None


def _about(news: News, view: MarketView) -> str:
    if sector := _sector_of(news, view):
        return sector.name
    if len(news.symbols) > 1:
        return f"{news.symbols[0]} +{len(news.symbols) - 1}"
    return "Market" if is_market_wide(news) else "".join(news.symbols)


def news_columns(view: MarketView) -> list[Column[Announced]]:
    return [
        Column[Announced]("Time", "00:00", lambda x: clock_text(x.at, "minutes"), tone=muted),
        Column[Announced](
            "About",
            "Market",
            lambda x: _about(x.news, view),
            copied=lambda x: " ".join(x.news.symbols),
            bold=True,
            no_elide=True,
        ),
        Column[Announced](
            "Headline",
            _MIN_HEADLINE,
            lambda x: _headline(x.news),
            tone=lambda x: _TONES[x.news.urgency],
            stretches=True,
            wraps=True,
        ),
    ]


class _Story(QPlainTextEdit):
    """An announcement's headline, which its row may have cut short, and then its text."""

    def __init__(self) -> None:
        super().__init__(readOnly=True)
        self._shown: News | None = None
        self.setUndoRedoEnabled(False)
        self.hide()

    def show_news(self, news: News | None) -> None:
        self.setVisible(news is not None)
        if news is None or news == self._shown:
            return
        self._shown = news
        self.setPlainText("")
        bold = QTextCharFormat()
        bold.setFontWeight(QFont.Weight.DemiBold)
        headline = " ".join(news.headline.split())
        cursor = self.textCursor()
        cursor.insertText(headline if headline.endswith(tuple(".?!")) else f"{headline}.", bold)
        if not news.text.endswith(f": {headline}"):
            cursor.insertText(f" {news.text}", QTextCharFormat())
        self.moveCursor(cursor.MoveOperation.Start)

    def fit_within(self, width: int, height: int) -> None:
        """Take the height of as many whole lines as the text has and there is room for."""
        frame = self.contentsMargins()
        margin = 2 * self.document().documentMargin()
        measured = self.document().clone()
        measured.setTextWidth(width - frame.left() - frame.right() - theme.scaled(10))
        text_height = measured.size().height() - margin
        line = ceil(measured.firstBlock().layout().lineAt(0).height())
        # With less than two pixels to spare, Qt would add a scroll bar.
        edges = ceil(margin) + frame.top() + frame.bottom() + 2
        needed = ceil(text_height / line)
        lines = min(needed, max((height - edges) // line, _MIN_LINES), _MAX_LINES)
        self.setFixedHeight(lines * line + edges)


class NewsPanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.table = Table(
            news_columns(view), id, "Announcements will appear here.", newest_first=True
        )
        self.table.rows.tooltip = story_of
        self.table.optional_columns = ("About",)
        self.story = named("The announcement in full", _Story())
        self._filter = self.table.filter_box(lambda x: " ".join([x.news.text, *x.news.symbols]))
        self.tools.append(self._filter)
        self.table.setMinimumHeight(1)
        self.setLayout(column(self.table, self.story, spacing=0))
        self.table.selection_changed.connect(self._show_story)
        self.table.doubleClicked.connect(self._go_to_instrument)
        view.changed.connect(self._refresh)
        theme.changed.connect(self._fit_story, Qt.ConnectionType.QueuedConnection)

    def show_story(self, event: Announced) -> None:
        """Select an announcement, and clear any filter that hides it."""
        if self.table.rows.row_number(id(event)) is None:
            self._filter.clear()
        self.table.select(id(event))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.table.horizontalHeader().setVisible(self.height() >= theme.scaled(_SHORT))
        self._fit_story()

    def minimumSizeHint(self) -> QSize:
        """The story's height follows the panel's, and so must not set the panel's least height."""
        return QSize(super().minimumSizeHint().width(), theme.scaled(_LEAST_HEIGHT))

    def _fit_story(self) -> None:
        rows = (
            min(len(self._view.news), _MIN_ROWS) * self.table.verticalHeader().defaultSectionSize()
        )
        if self._view.news:
            self.story.fit_within(self.width(), min(self.height() - rows, self.height() * 6 // 10))

    def _refresh(self, changes: Changes) -> None:
        if changes.reset or changes.news:
            self.table.rows.replace(self._view.news)
            self._show_story()

    def _show_story(self) -> None:
        shown = self.table.selected() or self._view.news
        self.story.show_news(shown[-1].news if shown else None)
        self._fit_story()

    def _go_to_instrument(self) -> None:
        for event in self.table.selected():
            self._view.select_symbol(next(iter(event.news.symbols), ""))
