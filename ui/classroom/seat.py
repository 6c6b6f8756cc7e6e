"""A trainee's Class desk: the seat's caps, the class's lesson, a chart and the leaderboard."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent

from gateways.api.classroom import LeaderboardRow
from ui.chart.chart import Chart
from ui.classroom.leaderboard import Leaderboard
from ui.classroom.manager import ClassSeat
from ui.kit.docks import Area, Page
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Label, column, frame, row
from ui.market.view import MarketView

REFRESH_MS = 1_000


class SeatDesk(Page):
    def __init__(self, view: MarketView, seat: ClassSeat) -> None:
        super().__init__()
        self._view, self._seat = view, seat
        empty = "The leaderboard will appear here when the instructor shows it."
        self.leaderboard = Leaderboard(view.units, empty, seat.name)
        self.order_cap, self.position_cap, self.lesson = (
            Label(role="prose", wrap=True) for _ in range(3)
        )
        facts = {
            "YOUR SEAT": Label(seat.name, "large", wrap=True).shrinkable(),
            "CAP ON ONE ORDER": self.order_cap,
            "CAP ON ONE POSITION": self.position_cap,
            "THE CLASS'S LESSON": self.lesson,
        }
        summary = row(spacing=20, margins=(14, 10, 14, 10))
        for title, fact in facts.items():
            summary.addLayout(column(Label(title, "caption"), fact, STRETCH, spacing=2), 1)
        self.instrument = Label(role="strong").shrinkable()
        self.chart = Chart(view, view.selection)
        charted = column(self.instrument, self.chart, spacing=2, margins=(14, 8, 8, 2))
        charted.setStretch(1, 1)
        body = column(frame("panel", summary), frame("panel", charted), spacing=5)
        body.setStretch(1, 1)
        self.setCentralWidget(frame("header", body))
        self.dock("Leaderboard", self.leaderboard, Area.RightDockWidgetArea)
        timer = QTimer(self, interval=REFRESH_MS)
        timer.timeout.connect(self.refresh)
        timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def apply_default_sizes(self, width: int, height: int) -> None:
        self.resizeDocks(
            self.docks, [max(theme.scaled(400), width * 30 // 100)], Qt.Orientation.Horizontal
        )

    def refresh(self) -> None:
        if self.isVisible():
            listing = self._view.listing
            self.instrument.setText(f"{listing.symbol}  {listing.instrument.name}")
            start_task(self, self._seat.trainee_service.standings(), self._show)

    def _show(self, standings: list[LeaderboardRow]) -> None:
        notice = self._seat.notice
        self.leaderboard.show_standings(notice.ranking, standings)
        caps = {self.order_cap: notice.caps.order_value, self.position_cap: notice.caps.position}
        for label, cap in caps.items():
            label.setText("None" if cap is None else self._view.units.money(cap))
        if lesson := notice.lesson:
            percent = lesson.result.percent
            score = "unfinished" if percent is None else f"{percent}%"
            self.lesson.setText(f"{lesson.title}: {score}")
        else:
            self.lesson.setText("None is running")
