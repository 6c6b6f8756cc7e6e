"""The replay's window. It only reads the past, so the live market runs on untouched."""

import asyncio
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from engine.model.descriptions.sessions import session_names
from engine.model.times import DAY, instant
from gateways.api.errors import UserError
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.tabs import Tabs
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, plain_tooltip, row, show_problem
from ui.market.view import Changes, MarketView
from ui.replay import wording
from ui.replay.candles import CandlesPanel
from ui.replay.controls import ReplayBanner, Transport
from ui.replay.details import DetailsPanel
from ui.replay.episode import Episode, day_text, read_episode
from ui.replay.investigator import Investigator, answer_or_problem, replay_desk
from ui.replay.keys import KeysDialog
from ui.replay.picture_view import PictureView
from ui.replay.player import Player
from ui.replay.read_ahead import ReadAhead
from ui.replay.recording import Moment
from ui.replay.scrubber import Scrubber
from ui.replay.tables import EventsPanel, PastBookPanel, TapePanel, UnseenPanel
from ui.replay.target import Target, alert_target

_HINT = "Drag to pan, scroll to zoom, and click to go to a time or pick an order or a trade."
_NOT_LIVE = "Nothing was done: this is a replay. Esc goes back to the live desk."


def open_replay(source: QWidget, view: MarketView, target: Target) -> None:
    """Show a target in the one replay window of Market Operations' view.

    A target with no instrument, order or trade is shown in the selected instrument.
    """
    owner = source
    while (parent := owner.parentWidget()) is not None:
        owner = parent
    target = target.or_in(view.symbol)

    def existing() -> ReplayWindow | None:
        shown = (x for x in owner.findChildren(ReplayWindow) if x.view is view and x.isVisible())
        return next(shown, None)

    def show(answer: Episode | UserError) -> None:
        view.closed.disconnect(closed.set)
        if closed.is_set():
            return
        if isinstance(answer, UserError):
            show_problem(owner, "Replay", str(answer))
            return
        window = existing() or ReplayWindow(owner, view, answer)
        window.investigator.begin(answer, target)
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.show()
        window.raise_()
        window.activateWindow()

    closed = asyncio.Event()
    view.closed.connect(closed.set)
    known = window.player.episode.recording if (window := existing()) else None
    episode = read_episode(replay_desk(view), target, known, ReadAhead.of(view).recording)
    start_task(owner, answer_or_problem(episode), show)


class ReplayWindow(QDialog):
    def __init__(self, parent: QWidget, view: MarketView, episode: Episode) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.view = view
        player = self.player = Player(self, episode)
        self.banner, self.transport = ReplayBanner(view), Transport(player, view)
        self.scrubber = Scrubber(player)
        self.picture = PictureView(player, view.listings, view.units)
        self.readout = Label(_HINT, "note").shrinkable()
        self.legend = [Label(role="note") for _ in wording.legend("any firm")]
        self.candles = CandlesPanel(player, view)
        self.book, self.tape = PastBookPanel(player, view.units), TapePanel(player, view.units)
        self.events, self.unseen = EventsPanel(player, view.units), UnseenPanel(player, view.units)
        self.session = Button("", self._ask_why_session, "quiet", "Ask why this session began")
        self.details = DetailsPanel()
        self.investigator = Investigator(player, self.details, view)
        self._picture_panel = Panel()
        self._picture_panel.tools = [*self.legend]
        self.views = Tabs({"Resting size": self._picture_panel, "Chart": self.candles})
        self.lists = Tabs({"Tape": self.tape, "Order events": self.events, "Unseen": self.unseen})
        self._subject: object = None
        self._keys: dict[str, str] = {}
        self._lay_out()
        self._connect()
        self._bind_keys()
        wanted = QSize(theme.scaled(1680), theme.scaled(960))
        self.resize(wanted.boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self.picture.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.stop()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.WindowStateChange and self.isMinimized():
            self.player.stop()

    def _follow(self) -> None:
        recording, moment, _, highlight = self.player.episode
        listing = self.view.listings[recording.symbol]
        if self._subject != (subject := (recording, recording.until, highlight.firm)):
            self._subject = subject
            self._show_subject()
        session = recording.session(moment.at)
        self.session.setText(f"{session_names(listing, session)[0]}  ·  Why?")
        if self.views.selected == "Resting size":
            self.picture.follow()
        for part in self.candles, self.book, self.tape, self.events, self.unseen, self.transport:
            part.follow()
        self.scrubber.update()

    def _on_market_changed(self, changes: Changes) -> None:
        if changes.reset:
            self._show_subject()

    def _show_subject(self) -> None:
        recording, _, _, highlight = self.player.episode
        banner, firm = self.banner, highlight.firm
        self.setWindowTitle(f"Replay: {recording.symbol}, {day_text(recording.day)} (not live)")
        banner.symbol.set(recording.symbol)
        banner.name.setText(self.view.listings[recording.symbol].instrument.name)
        banner.show_firm(firm, self.view.firms)
        entries = wording.legend(firm)
        for label, (text, tone, tip) in zip(self.legend, [*entries, ("", "", "")], strict=False):
            label.show_text(text, tone)
            label.setContentsMargins(10 if text else 0, 0, 0, 0)
            label.setToolTip(plain_tooltip(tip))
        days = replay_desk(self.view).replay_days()
        start_task(self, days, lambda x: banner.show_days(x, self.player.episode.recording.day))

    def _lay_out(self) -> None:
        self.readout.setContentsMargins(10, 0, 6, 4)
        self._picture_panel.setLayout(column(self.picture, self.readout, spacing=1))
        centre = _titled(row(*self.views.tools), self.views)
        left = column(centre, self.details, spacing=5)
        book = _titled(row(Label("BOOK", "caption"), STRETCH, self.session), self.book, indent=10)
        lists = _titled(row(*self.lists.tools), self.lists)
        side = QWidget()
        side.setLayout(right := column(book, lists, spacing=5))
        set_scaled_size(side, width=452)
        self.details.setMinimumHeight(theme.scaled(134))
        middle = row(left, side, spacing=5, margins=(5, 0, 5, 0))
        day = frame("panel", column(self.scrubber, self.transport, spacing=0))
        body = column(self.banner, middle, day, spacing=5)
        for layout, stretches in (left, (4, 1)), (right, (6, 5)), (middle, (1, 0)), (body, (0, 1)):
            for index, stretch in enumerate(stretches):
                layout.setStretch(index, stretch)
        self.setLayout(body)
        lists_tables = [x.table for x in (self.tape, self.events, self.unseen)]
        order: list[QWidget] = [
            self.picture,
            self.candles.plot,
            self.details.table,
            self.details.why,
        ]
        order += [self.details.back, self.session, *self.book.tables]
        order += [*self.lists.buttons.values(), *lists_tables]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)

    def _connect(self) -> None:
        player, investigator, banner, bar = (
            self.player,
            self.investigator,
            self.banner,
            self.transport,
        )
        player.changed.connect(self._follow)
        self.views.choice.chosen.connect(self._follow)
        self.view.closed.connect(self.close)
        self.view.changed.connect(self._on_market_changed)
        for problem in player.ran_out, investigator.failed:
            problem.connect(self._show_problem)
        banner.symbol.activated.connect(self._change_subject)
        banner.day.activated.connect(self._change_subject)
        banner.firm.activated.connect(lambda: self._highlight(banner.firm.currentData()))
        banner.keys.clicked.connect(self._list_keys)
        for button, direction, of_firm in (
            (bar.firm_back, -1, True),
            (bar.back, -1, False),
            (bar.forward, 1, False),
            (bar.firm_forward, 1, True),
        ):
            button.clicked.connect(partial(self._step, direction, of_firm))
        bar.play.clicked.connect(self._toggle_play)
        bar.time_typed.connect(investigator.go_to_time)
        bar.time_typed.connect(lambda: self.picture.setFocus())
        self.scrubber.alert_picked.connect(lambda alert: investigator.show(alert_target(alert)))
        self.picture.read_out.connect(
            lambda x: self.readout.show_text(x or _HINT, "text" * bool(x))
        )
        self.picture.order_picked.connect(lambda x: investigator.pick(Question(Subject.ORDER, x)))
        self.picture.trade_picked.connect(lambda x: investigator.pick(Question(Subject.TRADE, x)))
        for panel in self.book, self.tape, self.events, self.unseen:
            panel.picked.connect(investigator.pick)
            panel.picked.connect(self._keep_one_selection)
            panel.why_requested.connect(investigator.ask_why)
        self.details.why_requested.connect(investigator.ask_why)
        self.details.table.link_selected.connect(investigator.visit)
        self.details.table.link_opened.connect(partial(investigator.visit, describe=True))

    def _bind_keys(self) -> None:
        player, investigator, bind = self.player, self.investigator, self._bind
        bind("Left, Right", "The previous or next event", partial(self._step, of_firm=False))
        bind(
            "Shift+Left, Shift+Right",
            "The same, of the highlighted firm",
            partial(self._step, of_firm=True),
        )
        bind(
            "Ctrl+Left, Ctrl+Right", "A little earlier or later", lambda way: player.skip(way / 20)
        )
        bind("Ctrl+Up, Ctrl+Down", "The previous or next alert", investigator.step_alerts)
        bind("Home, End", "The start of the day, or its latest moment", self._go_to_end)
        bind("Space", "Play or stop", lambda _: self._press_space())
        bind("[, ]", "Play slower or faster", self.transport.change_speed)
        bind("Ctrl+G", "Type a time", lambda _: self.transport.type_time())
        bind("-, +, =", "Zoom out or in", lambda way: player.zoom(0.625**way))
        bind(
            "Ctrl+-, Ctrl++, Ctrl+=",
            "Show more prices or fewer",
            lambda way: self.picture.stretch_prices(0.7**way),
        )
        bind("Ctrl+0", "Frame the episode again", lambda _: self._frame_again())
        bind("Ctrl+F", "Choose the instrument", lambda _: self.banner.symbol.showPopup())
        bind("Ctrl+M", "Choose the firm to highlight", lambda _: self.banner.firm.showPopup())
        bind("F6", "Change between the picture and the chart", lambda _: self._change_view())
        bind("?", "Ask “Why?” of what is picked", lambda _: self.details.ask_why())
        bind("Alt+Left", "Show the last details again", lambda _: self.details.go_back())
        bind("F1", "List the keys", lambda _: self._list_keys())
        for key in "F8", "F9", "F10":
            QShortcut(QKeySequence(key), self, partial(self._show_problem, _NOT_LIVE))

    def _bind(self, keys: str, description: str, act: Callable[[int], object]) -> None:
        """Bind some keys. `act` is given -1 for the first of them, and 1 for any other."""
        names = keys.split(", ")
        self._keys[", ".join(names[:2])] = description
        for index, name in enumerate(names):
            QShortcut(QKeySequence(name), self, partial(act, 1 if index else -1))

    def _keep_one_selection(self) -> None:
        panels = self.book, self.tape, self.events, self.unseen
        for table in (table for panel in panels for table in panel.tables):
            if table is not self.focusWidget():
                table.clearSelection()

    def _step(self, direction: int, of_firm: bool, *_: object) -> None:
        self.investigator.step(direction, of_firm=of_firm)

    def _press_space(self) -> None:
        """Press the button that has the focus, as Space would anywhere, or else play or stop."""
        focus = self.focusWidget()
        (focus if isinstance(focus, Button) else self.transport.play).click()

    def _toggle_play(self) -> None:
        if self.player.playing:
            self.player.stop()
        else:
            self.investigator.catch_up(self.player.play)

    def _go_to_end(self, direction: int) -> None:
        recording = self.player.episode.recording
        self.investigator.catch_up(lambda: self.player.go_to(Moment(recording.span[direction > 0])))

    def _frame_again(self) -> None:
        self.picture.own_prices = None
        self.player.frame_again()

    def _change_view(self) -> None:
        on_chart = self.views.selected == "Chart"
        self.views.select_panel(self._picture_panel if on_chart else self.candles)
        (self.picture if on_chart else self.candles.plot).setFocus()
        self._follow()

    def _highlight(self, firm: str) -> None:
        self.player.highlight(self.player.episode.highlight._replace(firm=firm))

    def _change_subject(self) -> None:
        """Show the chosen instrument and day, at the same time of day."""
        recording, moment, _, highlight = self.player.episode
        banner = self.banner
        day = banner.days[banner.day.currentIndex()] if banner.days else recording.day
        self.investigator.show(
            Target(banner.symbol.value, instant(day) + moment.at % DAY, highlight.firm)
        )

    def _ask_why_session(self) -> None:
        recording, moment = self.player.episode[:2]
        self.investigator.ask_why(Question(Subject.SESSION, moment.at, recording.symbol))

    def _show_problem(self, text: str) -> None:
        self._show_subject()
        self.transport.line.show_text(text, "warning")

    def _list_keys(self) -> None:
        KeysDialog(self, self._keys).show()


def _titled(title: QLayout, panel: QWidget, indent: int = 4) -> QLayout:
    bar = frame("dockTitle", column(title, margins=(indent, 3, 4, 3)))
    layout = column(bar, panel, spacing=0)
    layout.setStretch(1, 1)
    return layout
