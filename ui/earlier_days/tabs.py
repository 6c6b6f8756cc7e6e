"""A table of the Earlier days window, and the tables of orders and News that both desks have."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Generic

from PySide6.QtCore import QTimer

from engine.model.events import AnyOrderEvent
from engine.model.times import Instant, clock_text, date_of
from gateways.api.earlier_days import MAX_ROWS, EarlierDay
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market import order_words
from ui.market.account_columns import is_account
from ui.market.news import news_columns, story_of
from ui.market.view import MarketView
from ui.tables.columns import Column, R, chip_column
from ui.tables.table import Table

_ROWS_AT_ONCE = 1_000
_DAY = "Day"
"""The title of a column that gives each row of an export its date, and is usually hidden."""


class DayTab(Panel, Generic[R]):
    """One table of an earlier day. It has no link, key or button that acts on the market."""

    def __init__(
        self,
        columns: Sequence[Column[R]],
        rows_of: Callable[[EarlierDay], Sequence[R]],
        time_of: Callable[[R], Instant],
        describe: Callable[[R], str],
        optional: Sequence[str] = (),
        last_columns: Sequence[Column[R]] = (),
    ) -> None:
        """`describe` gives the text to show below the table when a row is selected.

        The column of the day comes between `columns` and `last_columns`.
        """
        super().__init__()
        self._rows_of = rows_of
        self._time_of = time_of
        self._describe = describe
        day = Column[R](_DAY, "0000-00-00", lambda row: date_of(time_of(row)).isoformat())
        self.table = Table([*_with_day(columns, day), *last_columns], id, "", newest_first=True)
        self.table.optional_columns = optional
        self.caveat: Callable[[EarlierDay], str] = lambda _: ""
        """Gives a sentence on what the table lacks, or "" if it lacks nothing."""
        self.row_count = 0
        self._unshown: Sequence[R] = ()
        self._timer = QTimer(self, interval=0, singleShot=True)
        self._timer.timeout.connect(self._show_more)
        self.body = column(self.table)
        self.setLayout(self.body)

    def show_rows(self, day: date | None, found: EarlierDay, empty_text: str) -> None:
        """Show a day's rows. Each shows its date if any is from the closed days that followed."""
        rows = self._rows_of(found)
        self.table.set_column_hidden(_DAY, all(date_of(self._time_of(x)) == day for x in rows))
        self.table.empty_text = empty_text
        self.table.rows.clear()
        self.row_count = len(rows)
        self._unshown = rows
        self._show_more()

    def _show_more(self) -> None:
        """Add one batch of rows, and let the market, which shares this thread, run between."""
        self.table.rows.put(self._unshown[:_ROWS_AT_ONCE])
        self._unshown = self._unshown[_ROWS_AT_ONCE:]
        if self._unshown:
            self._timer.start()

    @property
    def description(self) -> str:
        """The text about the selected row, or "" unless exactly one is selected."""
        row = self.table.only_selected()
        return "" if row is None else self._describe(row)


def _with_day(columns: Sequence[Column[R]], day: Column[R]) -> list[Column[R]]:
    """Leave out links, and add the day. Exports have it ahead of any accounts."""
    kept = [each for each in columns if not each.link]
    place = next((n for n, each in enumerate(kept) if is_account(each)), len(kept))
    return [*kept[:place], day, *kept[place:]]


def orders_tab(
    view: MarketView, columns: list[Column[AnyOrderEvent]], optional: Sequence[str]
) -> DayTab[AnyOrderEvent]:
    """Make a table of orders whose Status and Why columns say how each ended the day."""

    def status(event: AnyOrderEvent) -> tuple[str, str]:
        return ("Carried", "accent") if event.order.live else order_words.status(event.order)

    def why(event: AnyOrderEvent) -> str:
        if event.order.live:
            return "It was still open when the day ended."
        return order_words.cause(event, view)

    def at_day_end(shown: Column[AnyOrderEvent]) -> Column[AnyOrderEvent]:
        if shown.title == "Status":
            return chip_column(shown.title, shown.sample, status)
        return replace(shown, text=why) if shown.title == "Why" else shown

    def describe(event: AnyOrderEvent) -> str:
        if event.order.live:
            return why(event)
        return f"{clock_text(event.at)}  {order_words.summary(event, view)[0]}"

    tab = DayTab[AnyOrderEvent](
        list(map(at_day_end, columns)),
        lambda found: sorted(found.orders, key=lambda event: event.order.id),
        lambda event: event.at,
        describe,
        optional,
    )
    tab.caveat = lambda found: cut_short(found.orders, "orders")
    return tab


def news_tab(view: MarketView) -> DayTab[Any]:
    tab = DayTab(news_columns(view), lambda found: found.news, lambda x: x.at, story_of)
    tab.caveat = lambda found: cut_short(found.news, "announcements")
    return tab


def cut_short(rows: Sequence[object], noun: str) -> str:
    """Return a sentence that says that a lookup reached its limit, or "" if it did not."""
    if len(rows) < MAX_ROWS:
        return ""
    return f"Only the newest {MAX_ROWS:,} {noun} are shown. Search for the others."
