"""The values that each field of a lesson's searches can have, for the linter.

A comparison with any other value is never true, so it makes an objective that is always met or
never met. Every field of `columns.TABLES` has its entry here.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import get_args

from engine.model.actions import Statistic
from engine.model.breakers import BandKind
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.operations.instructor import SCENARIO_TITLES
from engine.model.orders import LIVE, Expiry, OrderType, Peg, Place, Side, Status, TimeInForce
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import Cause, Extension, Session
from engine.model.trades.trade import TradeStatus, TradeType
from gateways.api.alerts import AlertKind
from gateways.api.training import Tool


@dataclass(frozen=True)
class Domain:
    """A kind of value. `known` lists the values if they are a closed set."""

    kind: str
    name: str = ""
    known: tuple[str | int, ...] | None = None


NUMBER, TEXT, FLAG = Domain("a number"), Domain("text"), Domain("true or false")
SEARCH, OTHER = Domain("a search"), Domain("a list or a question")

AUDITED_ACTIONS = (
    *("halt", "halt and close", "pause", "resume", "suspend", "reinstate"),
    *("halt reporting", "resume reporting", "announce", "set marker", "clear marker", "set feed"),
    *("extend session", "extend continuous trading"),
    *("shorten session", "shorten continuous trading"),
    *("enter order", "amend order", "cancel orders", "mass cancel", "enter cross"),
    *("cancel trades", "correct trade", "accept", "decline", "ask to cancel"),
    *(f"amend {statistic}" for statistic in get_args(Statistic)),
    *(f"report {kind.lower()}" for kind in TradeType),
    *("advertise", "withdraw advertisement", "add participant", "set trading limit"),
    *("schedule resumption", "annotate alert", "reopen alert", "acknowledge alert", "close alert"),
    *("write report", "leave handover note"),
    *("shock the market", "shock a sector", "set tolerances"),
    *("set the stage", *(text.lower() for text in SCENARIO_TITLES.values())),
)
"""The actions, as the audit trail words them. A lesson's market has no logins, caps or rewinds."""
SCOPED_ACTIONS = "halt", "halt and close", "pause", "halt reporting", "resume reporting"
"""The actions whose target is just the name of a symbol, a segment or a market."""


def _one_of(name: str, values: Iterable[str]) -> Domain:
    return Domain(TEXT.kind, name, tuple(dict.fromkeys(map(str, values))))


_NUMBERS = (
    *("size", "filled", "price", "stop", "value", "mes", "expires", "time", "changed", "breakers"),
    *("bid", "offer", "indicative", "last", "open", "close", "volume", "static", "dynamic"),
    *("mrs", "ems", "position", "count", "average", "high", "low", "since", "until"),
    *("points", "percent", "advancers", "decliners"),
)
_FIXED_DOMAINS = {
    **dict.fromkeys(_NUMBERS, NUMBER),
    **dict.fromkeys(("ehl", "elected", "mine", "public", "suspended", "noted"), FLAG),
    **dict.fromkeys(("id", "target", "indices.name"), TEXT),
    **dict.fromkeys(("why", "ids"), OTHER),
    "first": SEARCH,
    "side": _one_of("side", Side),
    "tif": _one_of("time in force", TimeInForce),
    "place": _one_of("place", Place),
    "peg": _one_of("peg", Peg),
    "expiry": _one_of("expiry", Expiry),
    "session": _one_of("session", Session),
    "cause": _one_of("cause", Cause),
    "extension": _one_of("extension", Extension),
    "breaker": _one_of("breaker", get_args(BandKind)),
    "reason": Domain(NUMBER.kind, "halt reason", tuple(HALT_REASONS)),
    "action": _one_of("action", AUDITED_ACTIONS),
    "kind": _one_of("kind of alert", AlertKind),
    "conclusion": _one_of("conclusion", Conclusion),
    "tool": _one_of("tool", Tool),
    "alerts.status": _one_of("alert status", AlertStatus),
    "orders.type": _one_of("order type", OrderType),
    "orders.status": _one_of(
        "order status", ["open", *(status for status in Status if status not in LIVE)]
    ),
    "trades.type": _one_of("trade type", TradeType),
    "trades.status": _one_of("trade status", TradeStatus),
}
"""The domains that are the same in every market, by `field` or by `table.field`."""
FIRM_FIELDS = "firm", "buyer", "seller", "counterparty"


class Vocabulary:
    """The domain of each field in one lesson. Its market gives the symbols, segments and firms."""

    def __init__(
        self,
        symbols: Iterable[str],
        definition: Callable[[], MarketDefinition | None],
        added_firms: Iterable[str],
    ) -> None:
        """`definition` gives None if the market cannot be made. Any name is then accepted."""
        self._symbols, self._definition = tuple(symbols), definition
        self._added_firms = tuple(added_firms)
        self._market_domains: dict[str, Domain] = {}

    def domain(self, table: str, field: str) -> Domain:
        """The domain of a table's field, or of `market`, or of `scope`: a symbol, segment or
        market.
        """
        if fixed := _FIXED_DOMAINS.get(f"{table}.{field}") or _FIXED_DOMAINS.get(field):
            return fixed
        if field not in self._market_domains:
            self._market_domains[field] = self._of_the_market(field)
        return self._market_domains[field]

    def _of_the_market(self, field: str) -> Domain:
        if field == "symbol":
            return _one_of("symbol", self._symbols)
        definition = self._definition()
        if definition is None:
            return TEXT
        if field in FIRM_FIELDS:
            firms = [member.firm for member in definition.members]
            return _one_of("firm", [*firms, *self._added_firms])
        instruments = [
            instrument
            for instrument in definition.instruments
            if instrument.symbol in self._symbols
        ]
        segments = [instrument.segment for instrument in instruments]
        markets = [definition.profile.segments[code].market for code in segments]
        names = {
            "name": [instrument.name for instrument in instruments],
            "segment": segments,
            "market": markets,
            "scope": [*self._symbols, *segments, *markets],
        }
        return _one_of(field, names[field])
