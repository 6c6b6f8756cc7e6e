"""The words in which a replay tells of orders, trades and the book."""

from collections import Counter
from collections.abc import Sequence

from engine.model.orders import PEGS, Side
from engine.model.prices import Price, readable
from engine.model.times import MINUTE, SECOND
from gateways.api.replay import BookChange, ChangeKind, ReplayTrade
from ui.market import words
from ui.market.units import Units
from ui.replay.heat import FIRM_TONE, PULLED_TONE, PULLED_WITHIN

RESTING = {Side.BUY: "bid", Side.SELL: "offered"}
_FIRMS_NAMED = 4


def kind_text(change: BookChange) -> str:
    if change.kind is ChangeKind.ACCEPTED:
        return "Entered"
    part_filled = change.kind is ChangeKind.FILLED and change.leaves
    return "Part filled" if part_filled else change.kind.capitalize()


def price_text(change: BookChange) -> str:
    """Return an order's limit, or a word for an order that has none."""
    if change.price is not None:
        return readable(change.price)
    return "peg" if change.type in PEGS else "market"


def lasting(milliseconds: int) -> str:
    if milliseconds < SECOND:
        return f"{milliseconds} ms"
    return (
        f"{milliseconds / SECOND:.1f} s" if milliseconds < MINUTE else words.duration(milliseconds)
    )


def life_text(changes: Sequence[BookChange], symbol: str, units: Units) -> str:
    """Return a caption for one order, such as "12,000 bid, cancelled after 8.0 s"."""
    first, last = changes[0], changes[-1]
    size = units.size_in_words(symbol, max(change.leaves for change in changes))
    end = "" if last.leaves else f", {last.kind} after {lasting(last.at - first.at)}"
    return f"{size} {RESTING[first.side]}{end}"


def change_text(change: BookChange, symbol: str, units: Units) -> str:
    size = f" {units.size_in_words(symbol, change.leaves)}" if change.leaves else ""
    order = f"{change.side}{size} at {price_text(change)}"
    return f"{change.firm}: {order}, {kind_text(change).lower()}"


def trade_text(made: ReplayTrade, units: Units) -> str:
    """Return a trade in words, with the aggressor as the sentence's subject."""
    trade = made.trade
    buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
    terms = f"{units.size_in_words(trade.symbol, trade.size)} at {readable(trade.price)}"
    if made.aggressor is Side.SELL:
        text = f"{seller} sold {terms} to {buyer}"
    else:
        text = f"{buyer} bought {terms} from {seller}"
    return text if trade.live else f"{text} (later cancelled)"


def level_text(orders: Sequence[BookChange], price: Price, symbol: str, units: Units) -> str:
    """Return what rests in one row of the picture, and whose it is."""
    if not orders:
        return f"Nothing rests at {readable(price)}"
    prices = sorted({order.price or 0 for order in orders})
    where = " to ".join(map(readable, dict.fromkeys((prices[0], prices[-1]))))
    sides: Counter[Side] = Counter()
    firms: Counter[str] = Counter()
    for order in orders:
        sides[order.side] += order.leaves
        firms[order.firm] += order.leaves
    totals = [f"{units.size_in_words(symbol, n)} {RESTING[side]}" for side, n in sides.items()]
    owners = [f"{firm} {units.size(symbol, n)}" for firm, n in firms.most_common(_FIRMS_NAMED)]
    if len(firms) > _FIRMS_NAMED:
        owners.append(f"{len(firms) - _FIRMS_NAMED} more")
    return f"{' and '.join(totals)} at {where}  ·  {', '.join(owners)}"


def legend(firm: str) -> list[tuple[str, str, str]]:
    """Return the text, the tone and the explanation of each of the picture's colours."""
    pulled = f"Unusual size that was cancelled within {PULLED_WITHIN // SECOND} s of its entry"
    entries = [
        ("■ Bids", "buy", "Resting bids. The deeper the colour, the larger the size"),
        ("■ Offers", "sell", "Resting offers. The deeper the colour, the larger the size"),
        ("■ Large, soon cancelled", PULLED_TONE, pulled),
        (
            "● Trades",
            "muted",
            "A bubble's area is its size, and its colour is its aggressor's side",
        ),
    ]
    return [*entries, (f"■ {firm}", FIRM_TONE, f"The orders of {firm}")] if firm else entries


def legend_text(firm: str) -> str:
    """Return the legend as sentences, for a picture in the colours of paper."""
    own = f" The orders of {firm} are purple, and its trades are ringed." if firm else ""
    return (
        "Resting bids are blue and offers orange, deeper where there is more. Unusual size that "
        f"was cancelled within {PULLED_WITHIN // SECOND} s is red.{own} The orders in question "
        "are outlined. Bubbles are trades, in the colour of the aggressor's side, and a cross is "
        "a cancelled trade. The bars on the right are the book at the time of the vertical line."
    )
