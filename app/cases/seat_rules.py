"""What a seat may not ask of a round's market, through whichever gateway."""

from app.cases.seats import DealtOrder, RoundSeat
from engine.model import requests
from engine.model.parents import Algo
from engine.model.refusals import Code, Refusal
from gateways.api.cases import RoundStage

STAGE_REFUSALS = {
    RoundStage.BRIEFING: "The round has not started.",
    RoundStage.FINISHED: "The round has ended.",
}
"""Why a seat may not trade or act, at each stage at which it may not."""
_OFF_THE_BOOK = requests.TradeRequest | requests.CrossOrder | requests.Advertise
"""With these a seat could unwind for nothing, undo a trade, or pass its profit to a friend."""


def refusal_for(request: requests.Request, seat: RoundSeat, stage: RoundStage) -> Refusal | None:
    if isinstance(request, requests.CancelOrder | requests.MassCancel):
        return None
    if why := STAGE_REFUSALS.get(stage):
        return Refusal(Code.CLOSED, why)
    if isinstance(request, _OFF_THE_BOOK):
        return Refusal(Code.UNSUPPORTED_VALUE, "In a case, seats trade only on the order book.")
    if isinstance(request, requests.ChangeParent | requests.CancelParent):
        for order in seat.orders:
            if order.parent_id == request.parent_id and (text := _client_objection(request, order)):
                return Refusal(Code.BAD_PARENT, text)
    return None


def _client_objection(
    request: requests.ChangeParent | requests.CancelParent, order: DealtOrder
) -> str | None:
    """A seat may choose how to work its client's order, and may tighten the limit."""
    if isinstance(request, requests.CancelParent):
        return "Only the client can cancel this order. You can pause its algorithm."
    tactic = request.tactic
    loosens = order.limit is not None and (
        request.remove_limit or ((request.limit or order.limit) - order.limit) * order.side.sign > 0
    )
    changed = {
        "size": request.size not in (None, order.size),
        "end time": request.until not in (None, order.until),
        "benchmark": request.benchmark not in (None, order.benchmark),
        "part in the closing auction": tactic and tactic.at_close != order.at_close,
        "limit": loosens,
    }
    for term, differs in changed.items():
        if differs:
            return f"Only the client can change this order's {term}."
    if order.by_hand and tactic and tactic.algo is not Algo.MANUAL:
        return "The client wants this order worked by hand."
    return None
