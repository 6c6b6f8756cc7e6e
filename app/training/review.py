"""What can be told before a lesson ends: a question's auction table, and the misses so far."""

import ast
from collections.abc import Sequence

from app.training.formulas import parse_formula
from app.training.lesson import Formula
from app.training.script import Script
from engine.model.auction import AuctionTable
from engine.model.prices import readable
from engine.model.sessions import CALLS
from engine.rules.auction.pricing import auction_table_of
from gateways.api.training import PastStep, Role


def auction_table_for(script: Script, step_number: int) -> AuctionTable | None:
    """The table to show with a question's answer: the present call's, or else the last auction's.

    A step that does not say whether it wants one gets it only if it points at a call's depth or
    auction panel, the learner may see depth, and no later question could be given away.
    """
    lesson, state = script.lesson, script.market.state
    step, *later = lesson.steps[step_number - 1 :]
    listing = state.listings[script.symbol]
    in_call = listing.session in CALLS
    wanted = step.table
    if wanted is None:
        wanted = (
            in_call
            and step.point in ("auction", "depth", "book")
            and (lesson.market.depth or lesson.desk is Role.OPERATIONS)
            and all(other.answer is None for other in later)
        )
    if not wanted:
        return None
    if in_call:
        return auction_table_of(state.books[listing.symbol], listing.auction_reference)
    uncrossings = script.market.history.uncrossings.get(listing.symbol)
    return uncrossings[-1].auction_table if uncrossings else None


def answers_in_tables(past: Sequence[PastStep]) -> set[tuple[int, int]]:
    """Each step whose table has a later step's answer as its price or volume, with that step."""
    return {
        (step.step, later.step)
        for index, step in enumerate(past, 1)
        if (table := step.auction_table)
        for later in past[index:]
        if later.answer
        and later.answer.expected
        in (readable(table.chosen.price), f"{table.chosen.volume // step.lot:,}")
    }


def missed_so_far(script: Script, steps_done: int) -> list[int]:
    """The indexes of the objectives that the learner has missed, as far as can be told yet.

    An objective is missed once a question that it needs has been answered wrongly, or while it is
    unmet after the step at which it is `due`.
    """
    lesson = script.lesson
    done = {step.id for step in lesson.steps[:steps_done] if step.id}
    wrong = {step for step, right in script.answers.items() if not right}
    return [
        index
        for index, objective in enumerate(lesson.objectives)
        if not wrong.isdisjoint(_questions_needed(objective.met))
        or (
            objective.due in done
            and not script.value(f"objectives[{index + 1}].met", objective.met)
        )
    ]


def _questions_needed(condition: Formula) -> set[object]:
    """The IDs of the questions that must all be answered rightly for a condition to hold."""

    def needed(node: ast.expr) -> set[object]:
        match node:
            case ast.Call(func=ast.Name(id="right"), args=[ast.Constant(value=step)]):
                return {step}
            case ast.BoolOp(op=ast.And(), values=parts):
                return set().union(*map(needed, parts))
        return set()

    return needed(parse_formula(str(condition)))
