"""Why an action of the Control panel does not apply now, in the words of the engine's refusal."""

from engine.model import actions
from engine.model import stoppage_checks as checks
from engine.model.listing import Listing
from engine.model.refusals import RefusedError
from engine.model.scopes import name_at
from engine.model.sessions import Scope
from ui.market.view import MarketView


def listings_in(view: MarketView, scope: Scope, name: str) -> list[Listing]:
    if scope is Scope.SYMBOL:
        return [view.listings[name]]
    return [listing for listing in view.listings.values() if name_at(listing, scope) == name]


def why_not(action: actions.Action, listings: list[Listing]) -> str:
    """Return why an action does not apply to the instruments of its scope, or "" if it does."""
    try:
        match action:
            case actions.HaltTrading():
                checks.listings_to_halt(action, listings)
            case actions.ResumeTrading():
                checks.listings_to_resume(action, listings)
            case actions.HaltReporting() | actions.MoveSessionEnd():
                checks.open_listings(action, listings)
    except RefusedError as error:
        return error.refusal.text
    return ""
