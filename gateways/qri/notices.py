"""News (B), trading information (h), the trading limit (U6), and every reply and error (U7)."""

from collections.abc import Mapping
from typing import NamedTuple

from engine.model.events import Announced
from engine.model.operations.logins import LoginStep
from engine.model.reference.profile import Profile
from engine.model.trades.limits import TradingLimit
from gateways.fix.application.fields import Pairs
from gateways.fix.wire.codec import render
from gateways.fix.wire.dissection import printable
from gateways.fix.wire.message import Outgoing
from gateways.qri import values
from gateways.qri.values import BLANK

_NO_LIMIT = 10**16 - 1
"""Sent for a firm that has no trading limit. It is the largest value that the field holds."""


class Reply(NamedTuple):
    """One kind of U7, which is QRI's message for both acknowledgements and errors."""

    code: int
    level: int
    text: str
    reference: str = ""

    def to(
        self, request: Mapping[int, str], reference: str = "", *, names_type: bool = True
    ) -> Outgoing:
        """Write the U7 that answers a request.

        RefErrorCode (6065) ends with the request's ClOrdID, if it had one. `names_type` says
        whether tag 6066 gives the request's MsgType.
        """
        about = " ".join(filter(None, (reference or self.reference, request.get(11, "")[:20])))
        previous = values.text(request[35], 2) if names_type else BLANK
        body: Pairs = [(6063, self.code), (6064, self.level), (6065, values.text(about))]
        return Outgoing("U7", render([*body, (58, self.text), (6066, previous)]))


# The errors of sections 20 to 28. Some of the specification's texts end in a space.
DUPLICATE = Reply(
    1, 1, "Fix Interpretation Error", "Possible Duplicate/ Resend Message is Rejected"
)
UNKNOWN = Reply(2, 1, "Unknown FIX Message")
BAD_BOARD, BAD_SECURITY = Reply(3, 1, "Invalid Board "), Reply(3, 1, "Invalid Security ")
BAD_FIELD = Reply(3, 1, "FIX Msg Interpretation Error ")
EMPTY_BOARD = Reply(8, 0, "Empty Security Request")
FAULTS = {
    LoginStep.BROADCAST_FULL: Reply(
        1, 1, "Broadcast Buffer Full", "Broadcast Buffer Full (MARTINS)"
    ),
    LoginStep.BROADCAST_UNREADABLE: Reply(
        5, 1, "JATS Interpretation Error ", "Broadcast Fix Message"
    ),
    LoginStep.BROADCAST_UNSENT: Reply(
        5, 1, "Cannot send fix BC Message to JONEC", "Broadcast Fix Message"
    ),
    LoginStep.HEARTBEAT_FAILED: Reply(
        3, 1, "Failed to send JATS", "Error Connection to JATS on User sent Heartbeat to JATS"
    ),
}
"""The faults inside the exchange, which are sent only when Market Operations raises them."""


def subscription_reply(*, subscribing: bool, succeeded: bool) -> Reply:
    action = "Subscription" if subscribing else "Unsubscription"
    outcome = "Success" if succeeded else "Failed"
    return Reply(0, 0, f"{action} {outcome}")


def invalid(why: str) -> Reply:
    return Reply(3, 1, values.text(f"Invalid Subscription :: {why}"))


def quoted(request: Mapping[int, str], tag: int) -> str:
    """Return a field of a request in the form that a U7 quotes it."""
    return f"Tag {tag} = {printable(tag, request.get(tag, ''))[:40]}"


def password_reply(text: str) -> Outgoing:
    return Outgoing("U1", render([(6001, BLANK), (6002, BLANK), (6003, BLANK), (6004, text)]))


def news(event: Announced, number: int) -> list[Outgoing]:
    """Write News (section 18): a company report for each instrument named, or a general one."""
    story: Pairs = [
        (33, 1),
        (58, values.text(event.news.headline)),
        (354, 8),
        (355, f"{number:08}"),
    ]
    headlines = [f"REP_{symbol}" for symbol in event.news.symbols] or ["GEN_"]
    dated = [*story, (42, values.moment(event.at))]
    return [Outgoing("B", render([*dated, (148, headline)])) for headline in headlines]


def information(text: str) -> Outgoing:
    """Write a trading information message (section 19)."""
    return Outgoing("h", render([(336, "JSX"), (340, 1), (58, values.text(text))]))


def trading_limit(number: int, limit: TradingLimit, profile: Profile) -> Outgoing:
    """Write a firm's trading limit and positions (section 13)."""
    ceiling = _NO_LIMIT if limit.limit is None else values.whole(limit.limit)
    positions = {6056: limit.opening, 6057: limit.current, 6058: limit.planned}
    body: Pairs = [
        (6051, number),
        (76, limit.firm),
        (15, profile.units.code),
        (6054, "KPEI"),
        (6055, f"Limit of {limit.firm}"),
        *((tag, f"{values.whole(amount):+}") for tag, amount in positions.items()),
        (6059, 0),
        (6060, "N"),
        (6061, f"{ceiling:+}"),
        (6062, "Y"),
    ]
    return Outgoing("U6", render(body))
