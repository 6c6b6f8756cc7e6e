"""The News that Sandown invents for the instructor's scenarios.

A story states facts from which a trader can infer which way prices will move, and never that way.
"""

from engine.model.listing import Listing
from engine.model.operations.instructor import Scenario
from engine.model.operations.news import News, Urgency, cut_text
from engine.model.orders import Side
from engine.rules.operations.notices import check_text
from engine.state.state import State

SIMULATED = "SIMULATED: "
"""The start of an invented story's headline and text, in a market whose companies may be real."""

_COMPANY = {
    Side.BUY: (
        "{name} beats forecasts",
        "{name} reports half-year earnings of 1.3 times the analysts' forecast, and will pay a"
        " special dividend.",
    ),
    Side.SELL: (
        "{name} warns on profit",
        "{name} says that half-year earnings will be two thirds of the analysts' forecast, and"
        " will pay no dividend.",
    ),
}
_SECTOR = {
    Side.BUY: (
        "{name}: government grants the sector five years of tax relief",
        "Companies in the {name} sector will pay half the usual tax on profits from next month."
        " No analyst's forecast allows for it.",
    ),
    Side.SELL: (
        "{name}: government imposes a levy on the sector's profits",
        "Companies in the {name} sector will pay a new levy on profits from next month."
        " No analyst's forecast allows for it.",
    ),
}
_MARKET = {
    Side.BUY: (
        "Central bank cuts its rate at an unscheduled meeting",
        "Borrowing will cost companies and households a percentage point less from tomorrow."
        " Economists had expected no change this year.",
    ),
    Side.SELL: (
        "Two agencies take away the country's investment grade",
        "Foreign funds that may hold only investment-grade assets own a fifth of the market."
        " Economists had expected no change this year.",
    ),
}


def invented_news(
    state: State,
    headline: str,
    text: str,
    urgency: Urgency = Urgency.NORMAL,
    symbols: tuple[str, ...] = (),
) -> News:
    """Return an invented story, cut to the profile's limits and marked if it must be."""
    mark = SIMULATED if state.own_companies else ""
    return News(mark + headline, mark + text, urgency, symbols).cut_to(state.profile.limits)


def company_story(state: State, listing: Listing, scenario: Scenario) -> News:
    """Return the story of a `NEWS` scenario, or the instructor's own headline."""
    name = cut_text(listing.instrument.name, 60)
    headline, text = (part.format(name=name) for part in _COMPANY[scenario.side])
    if own := scenario.headline.strip():
        check_text("headline", own, state.profile.limits.headline_bytes)
        # The built-in facts could contradict the instructor's.
        headline, text = own, f"{name}: {own}"
    return invented_news(state, headline, text, Urgency.FLASH, (listing.symbol,))


def market_story(state: State, sector: str, side: Side) -> News:
    """Return the story behind a shock to a sector or, if `sector` is empty, to the whole market."""
    headline, text = (part.format(name=sector) for part in (_SECTOR if sector else _MARKET)[side])
    symbols = state.indices[sector].members if sector else ()
    return invented_news(state, headline, text, Urgency.FLASH, symbols)
