"""Connects the tour service to the window: its banners, its keys and the presenter's notes."""

import asyncio
from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QBoxLayout, QMenu, QWidget

from gateways.api.tours import TourPhase, TourService
from ui.kit.menus import add_item, temporary_menu
from ui.kit.tasks import start_task
from ui.kit.widgets import show_problem
from ui.tours.banner import TakenBanner, TourBanner, caption_text
from ui.tours.keys import PresenterKeys
from ui.tours.menu import add_waiting_switch
from ui.tours.notes import NotesWindow
from ui.tours.step_display import StepDisplay, TourDesks

_LOADING_TURNS = 10
"""How many turns of the event loop new desks need, to read their tapes and charts."""


class TourGuide(QObject):
    captioned = Signal(str)
    """The playing tour's caption, or an empty one once no tour plays."""

    def __init__(
        self,
        window: QWidget,
        place: QBoxLayout,
        tours: TourService,
        show_desk: Callable[[str], object],
    ) -> None:
        """The banners go in `place`."""
        super().__init__(window)
        self._window, self._tours, self._show_desk = window, tours, show_desk
        self.display: StepDisplay | None = None
        self.notes: NotesWindow | None = None
        self._was_seeking = False
        self.banner, self.taken_banner = banner, taken = TourBanner(), TakenBanner()
        for widget in banner, taken:
            widget.hide()
            place.addWidget(widget)
        for button, command in (
            (banner.chapters, self.list_chapters),
            (banner.back, self.go_back),
            (banner.pause, self.pause_or_play),
            (banner.next, self.go_on),
            (banner.take, self.take_over),
            (banner.leave, self.leave),
            (taken.replay, lambda: self._run(tours.begin_again())),
            (taken.leave, self.leave),
        ):
            button.clicked.connect(lambda _=False, command=command: command())
        self._keys = PresenterKeys(
            window,
            {
                "Right Down PgDown": self.go_on,
                "Left Up PgUp": self.go_back,
                "Space B . Ctrl+P": self.pause_or_play,
                "F5": partial(tours.go_to, 0),
                "Shift+F5": partial(self._go_by, 0),
                "C": self.list_chapters,
                "N": self.show_or_hide_notes,
                "Esc": self.take_over,
            },
        )
        tours.on_change = self._refresh

    def set_workspace(self, phase: TourPhase | None, title: str, desks: TourDesks) -> None:
        """Follows a new workspace. A tour's is painted only once its panels have filled."""
        playing = phase is TourPhase.PLAYING
        self.display = StepDisplay(desks, self._show_desk) if playing else None
        self.banner.setVisible(playing)
        self.taken_banner.setVisible(phase is TourPhase.TAKEN_OVER)
        self.taken_banner.title.setText(title)
        self._keys.set_enabled(playing)
        if not playing:
            self.captioned.emit("")
            if self.notes:
                self.notes.hide()
        if phase:
            self._window.setUpdatesEnabled(False)
            start_task(self, _loading_turns(), lambda _: self._window.setUpdatesEnabled(True))

    def go_on(self) -> None:
        """Goes to the next chapter. After the last, only a tour that loops goes anywhere."""
        progress = self._tours.progress()
        if progress and progress.chapter + 1 == len(progress.chapters) and not self._tours.waits:
            self._tours.go_to(0)
        else:
            self._go_by(1)

    def go_back(self) -> None:
        self._go_by(-1)

    def pause_or_play(self) -> None:
        if progress := self._tours.progress():
            if progress.waiting:
                self.go_on()
            else:
                self._tours.pause(not progress.paused)

    def take_over(self) -> None:
        self._run(self._tours.take_over())

    def leave(self) -> None:
        self._run(self._tours.leave())

    def list_chapters(self) -> None:
        menu = temporary_menu(self.banner)
        self._fill_chapters(menu)
        menu.addSeparator()
        add_item(menu, "Presenter's notes\tN", self.show_or_hide_notes)
        add_waiting_switch(menu, self._tours)
        add_item(menu, "Leave the tour", self.leave)
        menu.popup(self.banner.chapters.menu_position)

    def show_or_hide_notes(self) -> None:
        self.notes = self.notes or NotesWindow(self._window)
        self.notes.setVisible(not self.notes.isVisible())
        self._refresh()

    def _fill_chapters(self, menu: QMenu) -> None:
        if progress := self._tours.progress():
            for index, title in enumerate(progress.chapters):
                go, is_playing = partial(self._tours.go_to, index), index == progress.chapter
                action = add_item(menu, f"{index + 1}   {title}", go, checked=is_playing)
                if is_playing:
                    menu.setActiveAction(action)

    def _go_by(self, chapters: int) -> None:
        if progress := self._tours.progress():
            self._tours.go_to(max(progress.chapter + chapters, 0))

    def _run(self, change: Coroutine[Any, Any, str | None]) -> None:
        start_task(self, change, partial(show_problem, self._window, "Tour"))

    def _refresh(self) -> None:
        if (progress := self._tours.progress()) and self.display:
            self.banner.show_progress(progress)
            self.captioned.emit(caption_text(progress))
            if self._was_seeking and not progress.seeking:
                self.display.clear_notices()
            self._was_seeking = progress.seeking
            self.display.show_step(progress.step)
            if self.notes and self.notes.isVisible():
                self.notes.show_progress(progress)


async def _loading_turns() -> None:
    for _ in range(_LOADING_TURNS):
        await asyncio.sleep(0.001)
