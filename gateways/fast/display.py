"""A decoded message as one line of text, for the wire view and `sandown feed listen`."""

from gateways.fast.statuses import STATUSES
from gateways.fast.templates import Values
from gateways.fix.wire.trade_types import SUB_TYPES

SESSIONS = {code: session.replace("_", " ") for session, code in STATUSES.items()}
SESSIONS |= {2: "halt", 103: "end of post close", 130: "end of trade reporting", 199: "no session"}
TYPES = {code: kind for kind, code in SUB_TYPES.items()}
EVENTS = {
    1: "market order extension",
    100: "price monitoring extension",
    101: "extended",
    102: "shortened",
    103: "breaker tripped",
}
KINDS = {
    "0": "bid",
    "1": "offer",
    "2": "trade",
    "4": "open",
    "5": "close",
    "7": "high",
    "8": "low",
    "9": "vwap",
    "B": "volume",
    "J": "empty book",
    "Q": "indicative",
    "b": "market bid",
    "c": "market offer",
    "d": "turnover",
    "e": "trades",
    "f": "previous close",
    "z": "no statistics",
}


_UNSHOWN = "MsgType", "SendingTime", "ApplID", "Password", "NewPassword"


def describe(message: Values, symbols: dict[str, str]) -> str:
    """Returns a message's time, ApplID and number, and then its summary."""
    head = f"{message['SendingTime'][9:]} {message['ApplID']} {message.get('ApplSeqNum') or '':>7}"
    return f"{head} {summary(message, symbols)}"


def summary(message: Values, symbols: dict[str, str]) -> str:
    """Returns a message's symbol and content. `symbols` maps each SecurityID to its symbol."""
    entries = message.get("MDEntries", [])
    security = message.get("SecurityID") or (entries[0]["SecurityID"] if entries else "")
    return f"{symbols.get(security, security):<6} {_body(message)}"


def _body(message: Values) -> str:
    match message["MsgType"]:
        case "0":
            return f"heartbeat, next {message['ApplNewSeqNum']}"
        case "d" if "SecurityID" in message:
            segment = message["MarketSegments"][0]["MarketSegmentID"]
            notes = ", SUSPENDED" if message["SecurityStatus"] == "9" else ""
            notes += f", {message['CorporateAction']}" if "CorporateAction" in message else ""
            return f"definition, ID {message['SecurityID']} in {segment}{notes}"
        case "f":
            parts = [
                message.get("MDSubBookType") == 2 and "off book",
                SESSIONS.get(message["SecurityTradingStatus"], "unknown status").upper(),
                EVENTS.get(message.get("SecurityTradingEvent", 0)),
                "Text" in message and f"until {message['Text']}",
                "HaltReason" in message and f"reason {message['HaltReason']}",
            ]
            return ", ".join(part for part in parts if part)
        case "B":
            return f"NEWS {message['Headline']}: {message['LinesOfText'][0]['Text']}"
        case "W" | "X":
            book = "off book, " if message.get("MDSubBookType") == 2 else ""
            return book + "; ".join(map(_entry, message["MDEntries"]))
    shown = {name: value for name, value in message.items() if name not in _UNSHOWN}
    return ", ".join(_field(name, value) for name, value in shown.items())


def _field(name: str, value: object) -> str:
    if isinstance(value, list):
        return ", ".join(_field(*pair) for entry in value for pair in entry.items())
    return f"{name} {value}"


def _entry(entry: Values) -> str:
    kind = KINDS.get(entry["MDEntryType"], entry["MDEntryType"])
    if entry.get("MDUpdateAction") == 2:
        return f"{kind} {entry['MDEntryID']} cancelled" if kind == "trade" else f"{kind} gone"
    if "QuoteCondition" in entry:
        kind = f"closing {kind}"
    if kind == "vwap" and "MDOriginType" not in entry:
        kind = "overall vwap"
    numbers = " x ".join(
        f"{entry[name]:,f}" for name in ("MDEntryPx", "MDEntrySize") if name in entry
    )
    parts = [
        "corrected" if kind == "trade" and entry.get("MDUpdateAction") == 1 else "",
        "off-book" if entry.get("MDSubBookType") == 2 else "",
        "auction" if "MatchType" in entry else TYPES.get(entry.get("TrdSubType", 0), ""),
        kind,
        numbers or ("none" if kind == "indicative" else ""),
        f"({entry['NumberOfOrders']})" if "NumberOfOrders" in entry else "",
        entry["MDEntryID"] if kind == "trade" else "",
    ]
    return " ".join(filter(None, parts))
