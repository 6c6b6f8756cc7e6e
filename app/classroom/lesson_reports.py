"""The limits on what a seat tells the host of a lesson: its progress, and its debrief."""

from datetime import date

from msgspec.structs import replace

from engine.model.times import instant
from gateways.api.training import Attempt, LessonReport
from gateways.classroom.seat_connection import MAX_REPORT_BYTES
from gateways.classroom.wire import encode

MAX_ANSWERS, MAX_MISSED, MAX_TEXT_LENGTH = 100, 30, 150
_ROOM = MAX_REPORT_BYTES - 1_000
"""The bytes that a debrief may take, which leaves some for the call's other arguments."""
_LAST_INSTANT = instant(date(9000, 1, 1))


def clipped(report: LessonReport) -> LessonReport:
    """Returns a report with its lists and texts cut to their limits."""

    def clip(text: str) -> str:
        return text if len(text) <= MAX_TEXT_LENGTH else f"{text[: MAX_TEXT_LENGTH - 1]}…"

    answers = tuple(
        replace(
            one, question=clip(one.question), given=clip(one.given), expected=clip(one.expected)
        )
        for one in report.answers[-MAX_ANSWERS:]
    )
    return replace(report, answers=answers, missed=tuple(map(clip, report.missed[:MAX_MISSED])))


def fitted(attempt: Attempt) -> Attempt | None:
    """Returns a debrief that fits in one message, or None if its objectives alone do not.

    One that is too large loses every other price of its chart, or the later half of its actions.
    """
    while len(encode(attempt)) > _ROOM:
        prices, actions = attempt.prices, attempt.actions
        if len(prices) > 1 and len(encode(prices)) >= len(encode(actions)):
            attempt = replace(attempt, prices=prices[::2])
        elif actions:
            attempt = replace(attempt, actions=actions[: len(actions) // 2])
        else:
            return None
    return attempt


def is_sound(attempt: Attempt, percent: int) -> bool:
    """Whether a seat's debrief agrees with its score, and holds only times that can be shown."""
    moments = (at for at, _ in (*attempt.prices, *attempt.sessions, *attempt.actions))
    return (
        all(score.points >= 0 for score in attempt.scores)
        and attempt.percent == percent
        and all(0 <= at < _LAST_INSTANT for at in (attempt.start, attempt.end, *moments))
    )
