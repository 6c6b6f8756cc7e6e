"""The audit wording of a request that Market Operations sends on a member's behalf."""

from engine.model import requests
from engine.model.descriptions.terms import new_terms_text, terms_text
from engine.model.ids import order_id, trade_id


def describe_request(request: requests.OnBehalfRequest) -> tuple[str, str]:
    """Returns the verb and the target that the audit trail shows."""
    for_firm = f"for {request.owner.firm}"
    match request:
        case requests.NewOrder():
            kind = f"{request.type.replace('_', ' ')} {request.tif}"
            terms = terms_text(request.size, request.price)
            return "Enter order", f"{request.side} {request.symbol} {terms}, {kind}, {for_firm}"
        case requests.AmendOrder():
            terms = new_terms_text(request.size, request.price)
            return "Amend order", f"{order_id(request.order_id or 0)} to {terms}, {for_firm}"
        case requests.CrossOrder():
            terms = terms_text(request.size, request.price)
            return "Enter cross", f"{request.symbol} {terms}, {for_firm}"
        case requests.ReportTrade():
            terms = terms_text(request.size, request.price)
            return f"Report {request.type}", f"{request.symbol} {terms}, {for_firm}"
        case requests.AnswerTrade():
            verb = "Accept" if request.accept else "Decline"
            return verb, f"{trade_id(request.trade_id)} {for_firm}"
        case requests.RevokeTrade():
            return "Ask to cancel", f"{trade_id(request.trade_id)} {for_firm}"
        case requests.Advertise():
            terms = terms_text(request.size, request.price)
            return "Advertise", f"{request.side} {request.symbol} {terms}, {for_firm}"
        case requests.WithdrawAdvert():
            return "Withdraw advertisement", f"{request.advert_id} {for_firm}"
