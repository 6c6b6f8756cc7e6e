"""The latest notices of one desk."""

from collections.abc import Hashable
from statistics import mode

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from engine.model.events import Event, SuspensionsChanged
from engine.model.times import clock_text, date_of, local
from gateways.api.desk import Update
from ui.kit.remembered import Remembered
from ui.market.trader_view import TraderView
from ui.notices.notices import NOTICED_EVENTS, Kind, Notice, notices_of
from ui.notices.price_alerts import PriceAlerts

MAX_NOTICES = 16
_QUIET_MS = 2_000
"""How long there must have been no notice of its kind before one makes a sound."""


class NoticeLog(QObject):
    """Gathers notices from the desk's updates, and posts them once a frame, or after a jump.

    Nothing that happened before the desk opened is a notice, so a rewind or a reopening has none.
    """

    posted = Signal(list)
    """These notices are new, or replace earlier ones. The newest comes last."""
    changed = Signal()

    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self._view = view
        self.alerts = PriceAlerts(view)
        self.sound = False
        self.unread: set[Hashable] = set()
        """The keys of the notices that have come since the user last looked at the list."""
        self._latest: dict[Hashable, Notice] = {}
        self._pending: dict[Hashable, Notice] = {}
        self._quiet = {kind: QTimer(self, interval=_QUIET_MS, singleShot=True) for kind in Kind}
        self._suspensions = {name: len(x.suspensions) for name, x in view.listings.items()}
        view.followed.connect(self._gather)
        view.changed.connect(self._post)

    @property
    def latest(self) -> list[Notice]:
        """The notices that are kept, the newest first."""
        return list(reversed(self._latest.values()))

    def time_of(self, notice: Notice) -> str:
        """Returns a notice's time, after its weekday if that is not today."""
        is_today = date_of(notice.at) == date_of(self._view.clock.now)
        return clock_text(notice.at) if is_today else f"{local(notice.at):%a %H:%M}"

    def mark_read(self, keys: set[Hashable]) -> None:
        self.unread = self.unread - keys
        self.changed.emit()

    def set_sound(self, on: bool) -> None:
        self.sound = on

    def remembered(self) -> dict[str, Remembered]:
        sound = Remembered(
            lambda: "on" if self.sound else "",
            lambda text: self.set_sound(bool(text)),
            everywhere=True,
        )
        return {"notices/sound": sound, "notices/alerts": self.alerts.remembered()}

    def _gather(self, update: Update) -> None:
        for event in update.events:
            if type(event) in NOTICED_EVENTS and not self._lifts_suspension(event):
                for notice in notices_of(event, self._view, self.alerts):
                    _keep(self._pending, notice)

    def _lifts_suspension(self, event: Event) -> bool:
        """Counts an instrument's suspensions, since their event does not say which one changed."""
        if not isinstance(event, SuspensionsChanged):
            return False
        before = self._suspensions[event.symbol]
        self._suspensions[event.symbol] = len(event.suspensions)
        return len(event.suspensions) < before

    def _post(self) -> None:
        if not self._pending or self._view.clock.jump:
            return
        notices, self._pending = list(self._pending.values()), {}
        for notice in notices:
            _keep(self._latest, notice)
        self.unread = (self.unread | {notice.key for notice in notices}) & self._latest.keys()
        timers = {self._quiet[notice.kind] for notice in notices}
        if self.sound and not all(timer.isActive() for timer in timers):
            QApplication.beep()
        for timer in timers:
            timer.start()
        self.posted.emit(notices)
        self.changed.emit()


def _keep(notices: dict[Hashable, Notice], notice: Notice) -> None:
    """Add a notice. If there are then too many, drop the oldest of the commonest kind."""
    notices.pop(notice.key, None)
    notices[notice.key] = notice
    if len(notices) > MAX_NOTICES:
        commonest = mode(x.kind for x in notices.values())
        del notices[next(key for key, x in notices.items() if x.kind is commonest)]
