"""The leaderboard, which ranks the seats by net profit, or by their score in a lesson or a case."""

from decimal import Decimal

from gateways.api.classroom import LeaderboardRow, Ranking
from ui.cases.task_words import seat_text
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market import words
from ui.market.units import Units
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import PERCENT, NumberFormat
from ui.tables.table import Table

_TENTHS = NumberFormat(lambda tenths: f"{tenths / 10:.1f}", lambda tenths: Decimal(tenths) / 10)


class Leaderboard(Panel):
    def __init__(self, units: Units, empty_text: str, own_seat: str = "") -> None:
        """The row of the seat named `own_seat` is marked."""
        super().__init__()
        columns: list[Column[LeaderboardRow]] = [
            number_column("#", "00", lambda x: x.place, tone=muted),
            Column(
                "Seat",
                "Thandiwe",
                lambda x: seat_text(x.name, own_seat),
                tone=lambda x: "accent" if x.name == own_seat else "text",
                bold=True,
                stretches=True,
            ),
            number_column("Breakers", "00", lambda x: x.breakers, tone=muted),
            number_column(
                "Net profit",
                "+000,000.00",
                lambda x: x.profit,
                units.gain,
                lambda x: words.direction(x.profit),
            ),
            number_column("Score", "100%", lambda x: x.percent, PERCENT),
            number_column(
                "Points",
                "100.0",
                lambda x: None if x.score is None else round(10 * x.score),
                _TENTHS,
            ),
        ]
        self.table = Table(columns, lambda x: x.name, empty_text)
        self.table.horizontalHeader().setSectionsClickable(False)
        self.table.rows.sort(0)
        self.setLayout(column(self.table))
        self.show_standings(Ranking.HIDDEN, [])

    def show_standings(self, ranking: Ranking, standings: list[LeaderboardRow]) -> None:
        by_score = ranking in (Ranking.LESSON, Ranking.CASE)
        for title, hidden in (
            ("Breakers", by_score),
            ("Net profit", by_score),
            ("Score", ranking is not Ranking.LESSON),
            ("Points", ranking is not Ranking.CASE),
        ):
            self.table.set_column_hidden(title, hidden)
        self.table.rows.replace(standings)
