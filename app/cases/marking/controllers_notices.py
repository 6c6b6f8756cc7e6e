"""Marks what a controller told the market about its halt, its cancellations and the re-opening."""

import re

from app.cases.marking.controllers_shift import Shift
from app.cases.marking.measure import Reading
from engine.model.actions import Announce
from engine.model.times import Instant
from engine.model.wording import listed

PROMPT_SECONDS = 60
"""A notice that follows its action by more real time than this earns half."""
_HALT = re.compile(r"halt|paus|suspen|stop|henti", re.IGNORECASE)
_CANCELLATION = re.compile(r"cancel|bust|correct|batal", re.IGNORECASE)
_REOPENING = re.compile(r"resum|re-?open|restart|reinstat|lanjut|dibuka", re.IGNORECASE)


def notices(shift: Shift) -> Reading:
    """Each of the three steps needs a public notice that names the instrument and the step."""
    sent = [x for x in shift.done if isinstance(x, Announce) and _is_public_about(x, shift.symbol)]
    cancelled_at = min((at for at, _ in shift.revised.values()), default=None)
    resumed_at = shift.resumption.at if shift.resumption else None
    steps = {
        "the halt": _credit(shift, sent, _HALT, shift.halted_at),
        "the cancellations": _credit(shift, sent, _CANCELLATION, cancelled_at),
        "the re-opening": _credit(shift, sent, _REOPENING, resumed_at),
    }
    if not shift.erroneous:
        del steps["the cancellations"]
    wording = {
        1: "You announced {} promptly.",
        0.5: f"You announced {{}} after more than {PROMPT_SECONDS} seconds.",
        0: "The market heard nothing from you of {}.",
    }
    sentences = [
        sentence.format(listed(named))
        for credit, sentence in wording.items()
        if (named := [step for step, earned in steps.items() if earned == credit])
    ]
    figure = sum(steps.values()) / len(steps)
    if shift.culprit and any(_mentions(notice, shift.culprit) for notice in sent):
        sentences.append(f"You named {shift.culprit} in public, which halves the mark.")
        figure /= 2
    return Reading(figure, " ".join(sentences))


def _credit(
    shift: Shift, sent: list[Announce], words: re.Pattern[str], at: Instant | None
) -> float:
    if at is None:
        return 0
    for notice in sent:
        news = notice.news
        # A headline may give a step in advance. A halt notice's text speaks of all three.
        if words.search(news.headline if notice.at < at else f"{news.headline} {news.text}"):
            delay = shift.wall_seconds(at, notice.at)
            if delay >= -PROMPT_SECONDS and notice.at >= shift.began:
                return 1 if delay <= PROMPT_SECONDS else 0.5
    return 0


def _is_public_about(notice: Announce, symbol: str) -> bool:
    return notice.news.public and (symbol in notice.news.symbols or _mentions(notice, symbol))


def _mentions(notice: Announce, name: str) -> bool:
    text = f"{notice.news.headline} {notice.news.text}"
    return bool(re.search(rf"\b{re.escape(name)}\b", text, re.IGNORECASE))
