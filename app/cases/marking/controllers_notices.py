"""Marks what a controller told the market about its halt, its cancellations and the re-opening."""

import re

from app.cases.marking.controllers_shift import Shift
from app.cases.marking.measure import Reading
from engine.model.actions import Announce
from engine.model.times import Instant
from engine.model.wording import listed

PROMPT_SECONDS = 60
"""A notice that follows its action by more real time than this earns half."""
_HALT = re.compile(r"halt|paus|suspen|stop|fr[eo]+z|interrupt|henti", re.IGNORECASE)
_CANCELLATION = re.compile(
    r"cancel|bust|correct|\bvoid|\bannul|nullif|revers|struck|unwound|batal", re.IGNORECASE
)
_REOPENING = re.compile(
    r"resum|re-?open|re-?start|reinstat|recommenc|lifted|(open|trad|start)\w* again|lanjut|dibuka",
    re.IGNORECASE,
)
_NO_STEP = re.compile(
    r"(a further notice|not resum)[^.]*|orders (can|may)[^.,]*cancel+ed", re.IGNORECASE
)
"""Words that name a step without telling of it, as those of a halt's drafted notice do."""
_AT_A_TIME = re.compile(rf"({_REOPENING.pattern})[^.]*\d[:.h]\d\d", re.IGNORECASE)


def notices(shift: Shift) -> Reading:
    """Measures a controller's public notices of the halt, the cancellations and the re-opening."""
    sent = [x for x in shift.done if isinstance(x, Announce) and _is_public_about(x, shift.symbol)]
    steps = _credits(shift, sent)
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


def _credits(shift: Shift, sent: list[Announce]) -> dict[str, float]:
    """Returns the part of its mark that each step has earned. A repeated notice adds nothing."""
    cancelled_at = min((at for at, _ in shift.revised.values()), default=None)
    steps = {
        "the halt": (_HALT, shift.halted_at),
        "the cancellations": (_CANCELLATION, cancelled_at),
        "the re-opening": (_REOPENING, shift.resumption.at if shift.resumption else None),
    }
    if not shift.erroneous:
        del steps["the cancellations"]
    first_sent: dict[str, Instant] = {}
    for notice in sent:
        if notice.at >= shift.began:
            text = _NO_STEP.sub("", f"{notice.news.headline}. {notice.news.text}")
            first_sent.setdefault(text, notice.at)
    credits = dict.fromkeys(steps, 0.0)
    for text, sent_at in first_sent.items():
        has_earned = False
        for step, (words, at) in steps.items():
            if at is None or credits[step] or not words.search(text):
                continue
            delay = shift.wall_seconds(at, sent_at)
            is_just_before = delay >= -PROMPT_SECONDS and not has_earned
            if sent_at >= at or is_just_before or (words is _REOPENING and _AT_A_TIME.search(text)):
                credits[step], has_earned = 1 if delay <= PROMPT_SECONDS else 0.5, True
    return credits


def _is_public_about(notice: Announce, symbol: str) -> bool:
    return notice.news.public and (symbol in notice.news.symbols or _mentions(notice, symbol))


def _mentions(notice: Announce, name: str) -> bool:
    text = f"{notice.news.headline} {notice.news.text}"
    return bool(re.search(rf"\b{re.escape(name)}\b", text, re.IGNORECASE))
