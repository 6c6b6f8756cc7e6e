"""An IDX market of two equal shares with its market-wide breaker on, and a fall that trips it."""

from tests.support.venue import market_options, options

HEADLINE = "Market halted until 09:35:00: Composite fell 10.00% to 900.00"
REASON = "Market-wide breaker until 09:35:00, as Composite fell 10.00% to 900.00"
_SHARES = """id,symbol,name,segment,previous_close,sector
1,ONE,One,MAIN,1000,Financials
2,TWO,Two,DEV,500,Leisure
"""


def idx_with_breaker(folder):
    (shares := folder / "shares.csv").write_text(_SHARES)
    new_market = market_options(market="idx", instruments=shares, market_breaker=True)
    return options(folder / "data", new_market)


async def crash(script):
    """Have one of the crowd's firms trade ONE a fifth below its previous close."""
    members = script.host.venue.state.members.values()
    owner = next(member.owner() for member in members if member.simulated)
    await script.sell(100, 800, "ONE", owner=owner)
    await script.buy(100, 800, "ONE", owner=owner)
