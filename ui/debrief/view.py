"""A round's debrief: the chart, a replay of the turning points, the ranking and a scorecard."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QListView

from engine.model.times import clock_text
from engine.model.wording import count
from gateways.api.scores import RoundResult, RoundTape, TurningPoint
from ui.debrief.chart import RoundChart, RoundScene
from ui.debrief.ranking import RankingList
from ui.debrief.scorecard import AskToWaive, Scorecard
from ui.kit.combo_box import ComboBox
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, reached_by, row

_Key = Qt.Key
_FAIR_PRICE = "╍ Fair price"
_LEGEND = {"━ Price": "text", _FAIR_PRICE: "vwap", "▲ Bought": "buy", "▼ Sold": "sell"}
_SIDE_WIDTH = 290
_ROWS_OVER_SCORECARD = 5


class RoundDebrief(QFrame):
    """A result with only one seat is shown with that seat's scorecard, and no ranking."""

    def __init__(self, ask_to_waive: AskToWaive | None = None) -> None:
        super().__init__()
        self.setObjectName("header")
        self.setAccessibleName("The round's debrief")
        self.result: RoundResult | None = None
        self._zoom = 1.0
        self._point: TurningPoint | None = None
        """The turning point that the replay is at, or None while the whole round is shown."""
        self.title = Label(role="large").shrinkable()
        self.symbol = named("Instrument", reached_by("S", ComboBox()))
        self.symbol.setView(QListView())
        self.symbol.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.symbol.setToolTip("Shortcut: S")
        self.chart = RoundChart()
        self.back = Button("←", lambda: self.step(-1), tip="Back (Left or Page Up)")
        self.next = Button("→", lambda: self.step(1), tip="Next (Right, Page Down or Space)")
        self.moment = Label(role="strong").shrinkable()
        self.caption = Label(role="prose", wrap=True).shrinkable()
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.ranking = RankingList()
        self.everyone = Button("All seats", lambda: self.ranking.pick(""), "quiet", "Shortcut: A")
        self.scorecard = Scorecard(ask_to_waive)
        self.tools = row(spacing=4)
        """The place in the heading for the buttons of whatever holds the debrief."""
        self._keys: dict[int, Callable[[], object]] = {
            **dict.fromkeys((_Key.Key_Right, _Key.Key_PageDown, _Key.Key_Space), self.next.click),
            **dict.fromkeys((_Key.Key_Left, _Key.Key_PageUp), self.back.click),
            _Key.Key_Home: lambda: self._go_to(next(iter(self.turning_points), None)),
            _Key.Key_End: lambda: self._go_to(None),
            _Key.Key_Up: lambda: self._step_seat(-1),
            _Key.Key_Down: lambda: self._step_seat(1),
            _Key.Key_A: self.everyone.click,
            _Key.Key_S: self._next_symbol,
        }
        self._lay_out()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.symbol.activated.connect(lambda: self._go_to(None))
        self.ranking.itemSelectionChanged.connect(self._on_seat_picked)
        theme.changed.connect(self._restyle)

    def show_result(self, result: RoundResult, seat: str = "") -> None:
        """Shows a round with `seat` picked out, or else the seat that was picked before."""
        picked = self.ranking.picked
        only = result.seats[0].seat if len(result.seats) == 1 else ""
        self.result = None
        self.title.setText(result.title)
        self.symbol.clear()
        self.symbol.addItems([tape.symbol for tape in result.tapes])
        # Qt underestimates the width of text at the largest sizes, so there is a letter to spare.
        longest = max((len(tape.symbol) for tape in result.tapes), default=0)
        self.symbol.setMinimumContentsLength(longest + 1)
        self.symbol.setVisible(bool(result.tapes))
        self.ranking.show_seats(result.seats)
        self.ranking.pick(only or seat or (picked.seat if picked else ""))
        self._ranked.setVisible(not only)
        self.everyone.setEnabled(not only)
        self.result = result
        self._on_seat_picked()

    def set_zoom(self, zoom: float) -> None:
        """Draws everything at a multiple of the usual text size."""
        if zoom != self._zoom:
            self._zoom = self.ranking.zoom = zoom
            self._restyle()

    @property
    def turning_points(self) -> list[TurningPoint]:
        """The replay's steps, without those of other charted instruments or unpicked seats."""
        if self.result is None:
            return []
        others = {tape.symbol for tape in self.result.tapes} - {self.symbol.currentText()}
        picked = self.ranking.picked
        points = (
            point
            for point in dict.fromkeys(self.result.turning_points)
            if point.symbol not in others and (not picked or point.seat in ("", picked.seat))
        )
        return sorted(points, key=lambda point: point.at)

    def step(self, steps: int) -> None:
        """Moves the replay. The whole round comes before the first point and after the last."""
        stops = [None, *self.turning_points]
        self._go_to(stops[(stops.index(self._point) + steps) % len(stops)])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        act = self._keys.get(event.key())
        if act and not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            act()
        elif event.key() in (_Key.Key_Up, _Key.Key_Down):
            # With Shift, the arrows scroll a long scorecard.
            self.scorecard.keyPressEvent(event)
        else:
            event.ignore()

    def _lay_out(self) -> None:
        legend = row(self.symbol, STRETCH, spacing=16)
        self.legend = {text: Label(role="strong") for text in _LEGEND}
        for text, key in self.legend.items():
            key.show_text(text, _LEGEND[text])
            legend.addWidget(key)
        words = column(self.moment, self.caption, spacing=0)
        replay = row(named("Back", self.back), named("Next", self.next), words)
        replay.setStretch(2, 1)
        for button in self.back, self.next:
            replay.setAlignment(button, Qt.AlignmentFlag.AlignTop)
        charted = column(legend, self.chart, replay, spacing=8, margins=(12, 8, 12, 8))
        charted.setStretch(1, 1)
        bar = row(Label("RANKING", "caption"), STRETCH, self.everyone, margins=(12, 4, 4, 4))
        self._ranked = frame("panel", column(frame("dockTitle", bar), self.ranking, spacing=0))
        side = column(self._ranked, self.scorecard, spacing=5)
        side.setStretch(1, 1)
        self._side = frame("header", side)
        body = row(frame("panel", charted), self._side, spacing=5)
        body.setStretch(0, 1)
        heading = row(self.title, self.tools, margins=(12, 2, 0, 0))
        heading.setStretch(0, 1)
        whole = column(heading, body, margins=(5, 5, 5, 5))
        whole.setStretch(1, 1)
        self.setLayout(whole)

    def _restyle(self) -> None:
        sizes = {
            "QLabel, QPushButton, QComboBox, QComboBox QListView": 0,
            '[role="caption"], [role="quiet"], [role="chip"]': -3,
            '[role="sentence"]': -1,
            '[role="prose"]': 2,
            '[role="large"]': 6,
        }
        self.setStyleSheet(
            "\n".join(
                f"{widgets} {{ font-size: {round((theme.size + more) * self._zoom)}px; }}"
                for widgets, more in sizes.items()
            )
        )
        self.ranking.doItemsLayout()
        self._draw()

    def _step_seat(self, rows: int) -> None:
        if self.ranking.count() > 1:
            self.ranking.step(rows)

    def _next_symbol(self) -> None:
        if symbols := self.symbol.count():
            self.symbol.setCurrentIndex((self.symbol.currentIndex() + 1) % symbols)
            self._go_to(None)

    def _on_seat_picked(self) -> None:
        """Shows the seat's scorecard, and the seat's own instrument if another is charted."""
        if self.result is None:
            return
        if seat := self.ranking.picked:
            self.scorecard.show_seat(seat)
            if seat.symbols and self.symbol.currentText() not in seat.symbols:
                self.symbol.setCurrentText(seat.symbols[0])
            QTimer.singleShot(0, self, lambda: self.ranking.scrollTo(self.ranking.currentIndex()))
        self.scorecard.setVisible(seat is not None)
        self.everyone.setVisible(seat is not None)
        self._go_to(self._point if self._point in self.turning_points else None)

    def _go_to(self, point: TurningPoint | None) -> None:
        self._point = point
        self._draw()

    def _draw(self) -> None:
        if (result := self.result) is None:
            return
        points, point, picked = self.turning_points, self._point, self.ranking.picked
        self._fit_side()
        current = points.index(point) if point else None
        tapes = (tape for tape in result.tapes if tape.symbol == self.symbol.currentText())
        scene = RoundScene(
            next(tapes, RoundTape("", (), (), (), ())),
            result.start,
            result.end,
            until=point.at if point else result.end,
            seat=picked.seat if picked else point.seat if point else "",
            moments=[each.at for each in points],
            current=current,
        )
        self.legend[_FAIR_PRICE].setVisible(bool(scene.tape.fair_prices))
        self.chart.show_scene(scene, self._zoom)
        for button in self.back, self.next:
            button.setEnabled(bool(points))
        if point and current is not None:
            place = f"{clock_text(point.at)}  ·  {current + 1} of {len(points)}"
            self.moment.show_text(f"{place}  ·  {point.seat}" if point.seat else place, "accent")
            self.caption.show_text(point.text)
            return
        period = " to ".join(clock_text(at, "minutes") for at in (result.start, result.end))
        self.moment.show_text(f"The whole round, {period}  ·  seed {result.seed}")
        replay = f"Press → to replay {count(len(points), 'turning point')}. " if points else ""
        hint = "Press A for all seats." if picked else "Press ↓ to pick out a seat."
        seats = hint if len(result.seats) > 1 else ""
        self.caption.show_text(replay + seats, "muted")

    def _fit_side(self) -> None:
        """Sizes the side column. The caption has room for two lines, so the chart holds still."""
        self._side.setFixedWidth(round(theme.scaled(_SIDE_WIDTH) * self._zoom))
        self.caption.setMinimumHeight(round(theme.scaled(38) * self._zoom))
        rows = min(self.ranking.count(), _ROWS_OVER_SCORECARD)
        shortened = rows * self.ranking.row_height
        self.ranking.setMaximumHeight(shortened if self.ranking.picked else self.maximumHeight())
