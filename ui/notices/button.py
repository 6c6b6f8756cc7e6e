"""The status bar's button that counts unread notices, and lists the latest."""

from functools import partial

from PySide6.QtCore import QPoint, Signal

from engine.model.wording import count
from ui.kit.menus import add_item, temporary_menu
from ui.kit.widgets import Button, set_tone
from ui.notices.log import NoticeLog
from ui.notices.notices import Notice

_MAX_LINE = 90


class NoticesButton(Button):
    opened = Signal(Notice)
    alerts_wanted = Signal()

    def __init__(self, log: NoticeLog) -> None:
        tip = "The latest notices, your price alerts and the sound (Ctrl+Shift+N)"
        super().__init__("", role="quiet", tip=tip)
        self._log = log
        self.clicked.connect(self.offer_notices)
        log.changed.connect(self._refresh)
        log.alerts.changed.connect(self._refresh)
        self._refresh()

    def offer_notices(self) -> None:
        """Opens the list above the button, and counts its notices as read."""
        log = self._log
        menu = temporary_menu(self)
        for notice in log.latest:
            line = f"{log.time_of(notice)}   {notice.title}  ·  {notice.detail}"
            short = line if len(line) <= _MAX_LINE else f"{line[:_MAX_LINE]}…"
            add_item(menu, short, partial(self.opened.emit, notice))
        if not log.latest:
            empty = "Fills, price alerts, and news of what you hold will appear here"
            menu.addAction(empty).setEnabled(False)
        menu.addSeparator()
        add_item(menu, "Price alerts…", self.alerts_wanted.emit)
        add_item(menu, "Sound", partial(log.set_sound, not log.sound), checked=log.sound)
        size = menu.sizeHint()
        menu.popup(self.mapToGlobal(QPoint(self.width() - size.width(), -size.height())))
        log.mark_read(log.unread)

    def _refresh(self) -> None:
        unread, alerts = len(self._log.unread), len(self._log.alerts.waiting)
        text = f"Notices ({unread})" if unread else "Notices"
        self.setText(f"{text} · {count(alerts, 'alert')}" if alerts else text)
        set_tone(self, "warning" if unread else "")
