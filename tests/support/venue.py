"""A whole venue in the test's own process, on ports that the system chooses."""

from datetime import time

from app.setup.market_config import NewMarketOptions
from app.setup.options import Options
from engine.model import actions
from engine.model.events import refusal_in
from engine.model.operations.news import News
from engine.model.orders import Side
from engine.model.sessions import Scope
from engine.model.times import date_of, instant
from tests.support.engine import MEMBERS, MONDAY, THREE, order, report


def market_options(**changes):
    """Options for a seeded market of three instruments, with no crowd, in continuous trading."""
    quiet = {"instruments": THREE, "day": MONDAY, "start": time(9, 5), "seed": 1, "crowd": False}
    return NewMarketOptions(**quiet | changes)


def options(data, new_market=None, **changes):
    """Options for a paused venue on free ports."""
    return Options(
        **{
            "data": data,
            "market_options": new_market or market_options(),
            "speed": 0,
            "free_ports": True,
        }
        | changes
    )


class Script:
    """Acts as the rest of the market while a test watches one gateway or desk."""

    def __init__(self, host, symbol="KRU"):
        self.host, self.symbol = host, symbol

    async def buy(self, size, at=None, symbol=None, firm="CEDAR", **terms):
        return await self.host.venue.submit(
            order(symbol or self.symbol, Side.BUY, size, at, firm=firm, **terms)
        )

    async def sell(self, size, at=None, symbol=None, firm="CEDAR", **terms):
        return await self.host.venue.submit(
            order(symbol or self.symbol, Side.SELL, size, at, firm=firm, **terms)
        )

    async def trade(self, size, at, symbol=None):
        await self.sell(size, at, symbol)
        return await self.buy(size, at, symbol)

    async def ask(self, kind, firm, **terms):
        """Send any other kind of member's request, and assert that it is not refused."""
        terms = {"owner": MEMBERS[firm].owner(), "symbol": self.symbol} | terms
        happened = await self.host.venue.submit(kind(**terms))
        assert refusal_in(happened) is None
        return happened

    async def halt(self, symbol=None, **terms):
        halt = actions.HaltTrading(scope=Scope.SYMBOL, name=symbol or self.symbol, **terms)
        await self.host.venue.submit(halt)

    async def act(self, operation):
        outcome = await self.host.operator.act(operation)
        assert outcome.refusal is None
        return outcome

    async def report(self, kind="PF", size=100, at=10_000, firm="CEDAR", to="", **terms):
        return await self.host.venue.submit(report(self.symbol, kind, size, at, firm, to, **terms))

    async def announce(self, headline, text="Text", **terms):
        await self.host.venue.submit(actions.Announce(news=News(headline, text, **terms)))

    async def to(self, clock, day=None):
        venue = self.host.venue
        await venue.retime(
            target=instant(day or date_of(venue.clock.now), time.fromisoformat(clock))
        )
