"""Scores a finished run, and gathers what its debrief shows."""

from fractions import Fraction

from msgspec.structs import replace

from app.training.lesson import Objective
from app.training.script import Script
from app.training.search_result import why_of
from engine.model.events import SessionChanged
from engine.model.times import MINUTE, SECOND
from gateways.api.training import Attempt, Role, Score
from gateways.api.why import Answer, Question, Subject
from gateways.views.why.explain import explain

_MAX_PRICES, _MAX_ACTIONS = 600, 200
_LEAD_IN = 5 * MINUTE
"""How much of the time before the lesson's start the debrief's chart shows."""


def attempt_of(script: Script, lesson_id: str) -> Attempt:
    """Score the objectives. The market must have committed its steps. Raises LessonError."""
    market, lesson, symbol = script.market, script.lesson, script.symbol
    start = script.start - _LEAD_IN
    prices = [
        (trade.at, trade.price)
        for trade in market.state.today.trades_by_symbol[symbol].values()
        if trade.executed and trade.on_book and trade.at >= start
    ]
    sessions = [
        (event.at, event.phase.session)
        for event in market.history.tapes[symbol]
        if isinstance(event, SessionChanged)
    ]
    scores = [
        _score(script, f"objectives[{number}]", objective)
        for number, objective in enumerate(lesson.objectives, 1)
    ]
    return Attempt(
        lesson=lesson_id,
        title=lesson.title,
        seed=script.seed,
        scores=tuple(scores),
        start=start,
        end=market.now,
        symbol=symbol,
        prices=tuple(prices[:: len(prices) // _MAX_PRICES + 1]),
        sessions=tuple(sessions),
        actions=tuple(script.learner_actions[:_MAX_ACTIONS]),
    )


def _score(script: Script, place: str, objective: Objective) -> Score:
    title = script.text(f"{place}.title", objective.title)
    met = bool(script.value(f"{place}.met", objective.met))
    seconds = objective.reaction and script.value(f"{place}.reaction", objective.reaction)
    reaction = max(int(seconds * SECOND), 0) if isinstance(seconds, int | Fraction) else None
    if met:
        return Score(title, objective.points, met, reaction=reaction)
    rows = objective.why and script.value(f"{place}.why", objective.why)
    question = why_of(rows)
    why = _explain(script, question) if question else None
    advice = script.text(f"{place}.advice", objective.advice)
    return Score(title, objective.points, met, advice, why, reaction)


def _explain(script: Script, question: Question) -> Answer:
    """The “Why?” answer for a missed objective, with only what the lesson's desk may see.

    A trader knows another firm's trade only by its public print, so that is asked about instead.
    """
    state = script.market.state
    firm = script.firm if script.lesson.desk is Role.TRADER else None
    if firm and question.subject is Subject.TRADE:
        trade = state.today.trades[question.number]
        question = replace(question, number=trade.id if trade.sides_of(firm) else trade.print_id)
    return explain(state, script.market.history, question, firm)
