"""The spotlight's text: the instrument, the countdown, the cause and the figures."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, QSize

from ui.market_desk.card import MARGIN, SMALL, Box, Card, Drawn, Text
from ui.market_desk.spotlight_words import Summary

_TITLE, _TIMER, _FIGURE, _PROSE = 32, 40, 28, 15
_HEADING_HEIGHT, _PROSE_HEIGHT, _READINGS_HEIGHT = 76, 21, 58


class SummaryCard(Card):
    def __init__(self) -> None:
        super().__init__("The auction or halt in the spotlight")
        self.summary: Summary | None = None
        self._lines: list[str] = []

    def show_summary(self, summary: Summary) -> None:
        if not self.summary or len(summary.readings) != len(self.summary.readings):
            self.updateGeometry()
        self.summary = summary
        self.setAccessibleDescription(f"{summary.title}: {summary.state}. {summary.sentence}")
        self.redraw()

    def sizeHint(self) -> QSize:
        prose = _PROSE_HEIGHT * max(len(self._lines), 1)
        readings = _READINGS_HEIGHT if self.summary and self.summary.readings else 6
        return QSize(self.px(300), self.px(_HEADING_HEIGHT + 10 + prose + readings))

    def compose(self) -> Iterator[Drawn]:
        if not (summary := self.summary):
            return
        px = self.px
        left, width = px(MARGIN), self.width() - 2 * px(MARGIN)
        yield from self._heading(summary, left, width)
        lines = self._wrapped(summary.sentence, width)
        if len(lines) != len(self._lines):
            self.updateGeometry()
        self._lines = lines
        y = _HEADING_HEIGHT + 8
        for line in lines:
            yield Text(QRect(left, px(y), width, px(_PROSE_HEIGHT)), line, size=_PROSE)
            y += _PROSE_HEIGHT
        for number, reading in enumerate(summary.readings):
            place = QRect(left + number * width // 3, px(y + 6), width // 3, px(16))
            yield Text(place, reading.caption, "muted", SMALL, bold=True)
            place = QRect(place.x(), px(y + 21), place.width(), px(36))
            yield Text(place, reading.text, reading.tone, _FIGURE, bold=True)

    def _heading(self, summary: Summary, left: int, width: int) -> Iterator[Drawn]:
        """Yields a band in the session's colour, with a call's progress along its foot."""
        px, ink, timer = self.px, "on_colour", summary.timer
        band = QRect(0, 0, self.width(), px(_HEADING_HEIGHT))
        yield Box(band, summary.tone)
        if summary.progress:
            track = QRect(left, band.bottom() - px(7), width, px(3))
            yield Box(track, ink, 60)
            yield Box(track.adjusted(0, 0, -round(width * (1 - summary.progress)), 0), ink)
        size = _TIMER if timer.text[:1].isdigit() else _FIGURE
        timer_width = max(self.width_of(timer.text, size, bold=True), px(110))
        room = width - timer_width - px(MARGIN)
        yield Text(QRect(left, px(6), room, px(20)), summary.state.upper(), ink, _PROSE, bold=True)
        yield Text(QRect(left, px(24), room, px(42)), summary.title, ink, _TITLE, bold=True)
        used = self.width_of(summary.title, _TITLE, bold=True) + px(MARGIN)
        if room - used > px(60):
            yield Text(QRect(left + used, px(34), room - used, px(30)), summary.name, ink, 18)
        place = QRect(left + width - timer_width, px(6), timer_width, px(16))
        yield Text(place, timer.caption, ink, SMALL, bold=True, right=True)
        place = QRect(place.x(), px(19), timer_width, px(49))
        yield Text(place, timer.text, ink, size, bold=True, right=True)

    def _wrapped(self, sentence: str, width: int) -> list[str]:
        """Breaks a sentence into at most three lines. The card elides the last if it must."""
        lines = [""]
        for word in sentence.split():
            longer = f"{lines[-1]} {word}".strip()
            if self.width_of(longer, _PROSE) <= width or len(lines) == 3:
                lines[-1] = longer
            else:
                lines.append(word)
        return lines
