"""The leaderboard, which ranks the seats by profit or by their score in the latest lesson."""

from gateways.api.classroom import LeaderboardRow, Ranking
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market import words
from ui.market.units import Units
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import PERCENT
from ui.tables.table import Table


class Leaderboard(Panel):
    def __init__(self, units: Units, empty_text: str, own_seat: str = "") -> None:
        """The row of the seat named `own_seat` is highlighted."""
        super().__init__()
        columns: list[Column[LeaderboardRow]] = [
            number_column("#", "00", lambda x: x.place, tone=muted),
            Column(
                "Seat",
                "Thandiwe",
                lambda x: x.name,
                tone=lambda x: "accent" if x.name == own_seat else "text",
                bold=True,
                stretches=True,
            ),
            number_column("Breakers", "00", lambda x: x.breakers, tone=muted),
            number_column(
                "Profit",
                "+000,000.00",
                lambda x: x.profit,
                units.gain,
                lambda x: words.direction(x.profit),
            ),
            number_column("Score", "100%", lambda x: x.percent, PERCENT),
        ]
        self.table = Table(columns, lambda x: x.name, empty_text)
        self.table.horizontalHeader().setSectionsClickable(False)
        self.table.rows.sort(0)
        self.setLayout(column(self.table))
        self.show_standings(Ranking.HIDDEN, [])

    def show_standings(self, ranking: Ranking, standings: list[LeaderboardRow]) -> None:
        by_lesson = ranking is Ranking.LESSON
        for title, hidden in (
            ("Breakers", by_lesson),
            ("Profit", by_lesson),
            ("Score", not by_lesson),
        ):
            self.table.set_column_hidden(title, hidden)
        self.table.rows.replace(standings)
