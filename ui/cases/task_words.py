"""Turns a seat's task and score into the items of the Task panel's sections."""

from engine.model.times import clock_text
from gateways.api.cases import SeatTask, TenderStatus
from gateways.api.classroom import LeaderboardRow
from gateways.api.scores import Penalty, SeatScore
from ui.cases import tender_words
from ui.cases.sections import SectionItem
from ui.market.units import Units

_NEAR_LIMIT = 80
_SETTLED_TENDERS = 3
_LEADERS = 3


def duties(task: SeatTask) -> list[SectionItem]:
    return [
        SectionItem(x.title, "" if x.percent is None else f"{x.percent}%", x.detail, x.percent)
        for x in task.duties
    ]


def limits(task: SeatTask) -> list[SectionItem]:
    def tone(percent: int) -> str:
        return "down" if percent > 100 else "warning" if percent >= _NEAR_LIMIT else ""

    return [
        SectionItem(x.text, f"{x.percent}%", "", x.percent, tone(x.percent)) for x in task.limits
    ]


def news(task: SeatTask) -> list[SectionItem]:
    return [SectionItem(f"{clock_text(x.at)}  {x.text}") for x in reversed(task.news)]


def settled_tenders(task: SeatTask, units: Units) -> list[SectionItem]:
    """Returns the latest tenders that are no longer open, newest first."""
    settled = [x for x in reversed(task.tenders) if x.status is not TenderStatus.OPEN]
    outcomes = (tender_words.outcome(x, units) for x in settled[:_SETTLED_TENDERS])
    return [SectionItem(text, tone=tone) for text, tone in outcomes]


def penalty(fine: Penalty) -> SectionItem:
    text = f"{clock_text(fine.at)}  {fine.text}"
    if fine.waiver:
        return SectionItem(text, "Waived", fine.waiver, tone="muted")
    return SectionItem(text, f"−{fine.points:g}", tone="down")


def seat_text(name: str, own_seat: str) -> str:
    return f"{name} (you)" if name == own_seat else name


def standings(rows: list[LeaderboardRow], own_seat: str) -> list[SectionItem]:
    """Returns the leaders, and the seat's own place if it is not among them."""
    return [
        SectionItem(
            f"{x.place}.  {seat_text(x.name, own_seat)}",
            f"{x.score:g}",
            tone="accent" * (x.name == own_seat),
        )
        for index, x in enumerate(rows)
        if x.score is not None and (index < _LEADERS or x.name == own_seat)
    ]


def scheme(task: SeatTask) -> list[SectionItem]:
    return [SectionItem(title, f"{points:g}") for title, points in task.scheme]


def criteria(score: SeatScore) -> list[SectionItem]:
    return [
        SectionItem(
            x.title,
            f"{round(x.earned, 1):g} of {round(x.points, 1):g}",
            f"{x.measured} {x.advice}".strip(),
            round(100 * x.earned / x.points) if x.points else None,
        )
        for x in score.criteria
    ]


def verdict(score: SeatScore) -> tuple[str, str]:
    """Returns whether a score passed, in words, and a tone."""
    if score.passed:
        return f"Passed. The pass mark is {score.pass_mark}.", "up"
    return f"Not passed. The pass mark is {score.pass_mark}.", "warning"
