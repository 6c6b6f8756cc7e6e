"""The News that Sandown invents for the instructor's scenarios.

A story states facts from which a trader can infer which way prices will move, and never that way.
"""

from engine.model.actions import Announce
from engine.model.events import StoryTold
from engine.model.listing import Listing
from engine.model.operations.instructor import Scenario
from engine.model.operations.news import News, Urgency, cut_text
from engine.model.orders import Side
from engine.rules.operations.notices import announce, check_text
from engine.state.state import State

SIMULATED = "SIMULATED: "
"""The start of an invented story's headline and text, in a market whose companies may be real."""

_STORIES = {
    ("company", Side.BUY): (
        (
            "{name} beats forecasts",
            "{name} reports half-year earnings of 1.3 times the analysts' forecast, and will pay a"
            " special dividend.",
        ),
        (
            "{name} wins its largest contract",
            "{name} has signed a ten-year agreement that adds a fifth to its yearly sales.",
        ),
        (
            "{name} wins its damages case",
            "A court has awarded {name} a year's profit, and has refused leave to appeal.",
        ),
    ),
    ("company", Side.SELL): (
        (
            "{name} misses forecasts",
            "{name} says that half-year earnings will be two thirds of the analysts' forecast, and"
            " will pay no dividend.",
        ),
        (
            "Auditors of {name} resign",
            "The auditors of {name} say that they cannot rely on last year's accounts.",
        ),
        (
            "{name} breaks the terms of its loans",
            "The lenders of {name} may now ask for all their money within thirty days.",
        ),
    ),
    ("sector", Side.BUY): (
        (
            "{name}: government grants the sector five years of tax relief",
            "Companies in the {name} sector will pay half the usual tax on profits from next month."
            " No analyst's forecast allows for it.",
        ),
        (
            "{name}: a large foreign market opens to the sector",
            "Companies in the {name} sector may serve twice as many customers from next month.",
        ),
        (
            "{name}: a court sets aside the sector's fines",
            "Companies in the {name} sector will be repaid about a year's profit.",
        ),
    ),
    ("sector", Side.SELL): (
        (
            "{name}: government imposes a levy on the sector's profits",
            "Companies in the {name} sector will pay a new levy on profits from next month."
            " No analyst's forecast allows for it.",
        ),
        (
            "{name}: the regulator caps the sector's prices",
            "Companies in the {name} sector may charge nine tenths of today's prices from next"
            " month.",
        ),
        (
            "{name}: the sector is charged with fixing prices",
            "Each company in the {name} sector could be fined a tenth of its yearly sales.",
        ),
    ),
    ("market", Side.BUY): (
        (
            "Central bank cuts its rate at an unscheduled meeting",
            "Borrowing will cost companies and households a percentage point less from tomorrow."
            " Economists had expected no change this year.",
        ),
        (
            "Parliament cuts the tax on company profits",
            "Companies will keep five more cents of every hundred that they earn, from this year.",
        ),
        (
            "The economy grows three times as fast as forecast",
            "Output last quarter was 4.5% more than a year ago. Economists expected 1.5%.",
        ),
    ),
    ("market", Side.SELL): (
        (
            "Two agencies take away the country's investment grade",
            "Foreign funds that may hold only investment-grade assets own a fifth of the market."
            " Economists had expected no change this year.",
        ),
        (
            "A large foreign bank fails",
            "Banks abroad have stopped lending to each other, and their clients are calling money"
            " home.",
        ),
        (
            "The country's largest customer imposes tariffs",
            "A third of all exports will pay a duty of 30% from Monday. No talks are planned.",
        ),
    ),
}
"""The headlines and texts, by what they are about and the way in which they move prices."""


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


def tell_company_story(state: State, listing: Listing, scenario: Scenario) -> None:
    """Announce the story of a `NEWS` scenario, or the instructor's own headline."""
    name, symbols = cut_text(listing.instrument.name, 60), (listing.symbol,)
    if own := scenario.headline.strip():
        check_text("headline", own, state.profile.limits.headline_bytes)
        # The built-in facts could contradict the instructor's.
        _flash(state, own, f"{name}: {own}", symbols)
    else:
        _tell_next(state, "company", scenario.side, name, symbols)


def tell_market_story(state: State, sector: str, side: Side) -> None:
    """Announce the story behind a shock to a sector or, if `sector` is empty, to the market."""
    symbols = state.indices[sector].members if sector else ()
    _tell_next(state, "sector" if sector else "market", side, sector, symbols)


def _tell_next(state: State, about: str, side: Side, name: str, symbols: tuple[str, ...]) -> None:
    """Announce today's next story of a kind. Once all are told, they return as numbered updates."""
    topic, stories = f"{about} {side}", _STORIES[about, side]
    update, turn = divmod(state.today.stories_told[topic], len(stories))
    headline, text = (part.format(name=name) for part in stories[turn])
    _flash(state, f"Update {update}: {headline}" if update else headline, text, symbols)
    state.record(StoryTold(state.now, topic))


def _flash(state: State, headline: str, text: str, symbols: tuple[str, ...]) -> None:
    announce(state, Announce(news=invented_news(state, headline, text, Urgency.FLASH, symbols)))
