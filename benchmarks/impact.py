"""What it costs a member to trade a large order against the crowd, fast or slowly.

Each figure is the mean of a buyer's and a seller's cost on the same seed. The fair price takes
nearly the same walk for both, so its drift cancels, and few seeds are enough.
"""

from collections.abc import Callable
from statistics import mean
from typing import NamedTuple

from app.setup.market_config import MarketConfig
from benchmarks.crowd_day import CrowdDay, one_share
from engine.model.orders import OrderType, Side, TimeInForce
from engine.model.prices import BP
from engine.model.requests import NewOrder
from engine.model.times import MINUTE, SECOND

SYMBOL = "MBK"


class Trader:
    """The first member, alone with the crowd in one share from 10:00 on a day with no News."""

    def __init__(self, config: MarketConfig, seed: int) -> None:
        self.day = CrowdDay(one_share(config, SYMBOL, seed))
        self.day.run_until(self.day.at(10))
        self._daily_volume = self.day.state.listings[SYMBOL].instrument.adv or 0
        self._arrival = self._mid()

    def shares(self, percent: float) -> int:
        return round(self._daily_volume * percent / 100)

    def work(self, side: Side, percent: float, minutes: int) -> None:
        """Trade a share of a day's volume in equal market orders, one each half minute.

        With no minutes it is swept with one order, and any remainder follows as the book refills.
        """
        target = self._position() + side.sign * self.shares(percent)
        slices = 2 * minutes + 1
        while left := abs(target - self._position()):
            self._send(side, max(left // slices, 1), TimeInForce.IOC)
            self.wait(30 * SECOND if slices > 1 else SECOND)
            slices = max(slices - 1, 1)

    def close_in_the_auction(self) -> None:
        self.day.run_until(self.day.at(16, 55))
        held = self._position()
        self._send(Side.SELL if held > 0 else Side.BUY, abs(held), TimeInForce.DAY)
        self.day.run_until(self.day.at(17, 15))

    def wait(self, milliseconds: int) -> None:
        self.day.run_until(self.day.now + milliseconds)

    def cost_bp(self, percent: float) -> float:
        """What the trades cost against the mid on arrival, over an order of this size's value."""
        firm = self.day.state.first_member.firm
        trades = self.day.state.today.trades.values()
        cost = sum(
            side.sign * trade.size * (trade.price - self._arrival)
            for trade in trades
            for side in trade.sides_of(firm)
        )
        return BP * cost / (self.shares(percent) * self._arrival)

    def move_bp(self, side: Side) -> float:
        """How far the mid has moved against this side since arrival."""
        return side.sign * BP * (self._mid() / self._arrival - 1)

    def _send(self, side: Side, size: int, tif: TimeInForce) -> None:
        member = self.day.state.first_member
        self.day.execute(
            NewOrder(
                owner=member.owner(),
                account=member.account,
                symbol=SYMBOL,
                side=side,
                size=size,
                type=OrderType.MARKET,
                tif=tif,
            )
        )

    def _position(self) -> int:
        held = self.day.state.positions.get((self.day.state.first_member.firm, SYMBOL))
        return held.size if held else 0

    def _mid(self) -> float:
        book = self.day.state.books[SYMBOL]
        return mean(price for price in (book.bids.best, book.offers.best) if price)


Trial = Callable[[Trader, Side], float]


def order(percent: float, minutes: int) -> Trial:
    """The cost of an order for a percentage of the day's volume, worked over some minutes."""

    def trial(trader: Trader, side: Side) -> float:
        trader.work(side, percent, minutes)
        return trader.cost_bp(percent)

    return trial


def move_after_sweep(percent: float, seconds: int) -> Trial:
    def trial(trader: Trader, side: Side) -> float:
        trader.work(side, percent, 0)
        trader.wait(seconds * SECOND)
        return trader.move_bp(side)

    return trial


def ramp(percent: float, minutes_in: int, minutes_out: int | None) -> Trial:
    """The loss from pushing the price, and then leaving over some minutes or else at the close."""

    def trial(trader: Trader, side: Side) -> float:
        if minutes_out is None:
            trader.wait(trader.day.at(16, 45) - minutes_in * MINUTE - trader.day.now)
        trader.work(side, percent, minutes_in)
        if minutes_out is None:
            trader.close_in_the_auction()
        else:
            trader.wait(15 * SECOND)
            trader.work(side.opposite, percent, minutes_out)
        return trader.cost_bp(percent)

    return trial


def on_seed(config: MarketConfig, trial: Trial, seed: int) -> float:
    """Return the mean of a trial's results for a buyer and for a seller, in basis points."""
    return sum(trial(Trader(config, seed), side) for side in Side) / 2


class Row(NamedTuple):
    name: str
    trial: Trial


ROWS = (
    Row("Sweep 0.2% of a day's volume", order(0.2, 0)),
    Row("Sweep 1%", order(1, 0)),
    Row("Sweep 5%", order(5, 0)),
    Row("Work 5% for 15 minutes", order(5, 15)),
    Row("Work 5% for three hours", order(5, 180)),
    Row("The mid, 30 seconds after sweeping 5%", move_after_sweep(5, 30)),
    Row("The mid, 45 minutes after sweeping 5%", move_after_sweep(5, 45 * 60)),
    Row("Sweep 5%, and sweep it back", ramp(5, 0, 0)),
    Row("Ramp 5% for 10 minutes, and sweep it back", ramp(5, 10, 0)),
    Row("Ramp 5% for 10 minutes, leave in 10", ramp(5, 10, 10)),
    Row("Ramp 20% for six hours, leave at the close", ramp(20, 360, None)),
)
