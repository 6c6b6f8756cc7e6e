"""The incident and the handover of a running venue, for its desks and its control API."""

from collections.abc import Callable

from engine.model.events import Audited, Event
from gateways.api.desk import PAGE_SIZE, UnansweredError
from gateways.api.errors import UserError
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.operator import Operator
from gateways.port import VenuePort
from gateways.views.incidents.gather import gather_incident
from gateways.views.incidents.handover import handover_of


async def incident_of(
    venue: VenuePort, query: IncidentQuery, may_see: Callable[[Event], bool] | None = None
) -> Incident:
    """Raises UnansweredError, with a sentence for the user, if there is no such incident."""
    try:
        return await gather_incident(venue, venue.past, query, venue.clock.now, may_see)
    except UserError as error:
        raise UnansweredError(str(error)) from error


def present_handover(operator: Operator, audit: list[Audited] | None = None) -> Handover:
    """`audit` is the part of the audit trail that the reader may see, if that is not all of it."""
    venue = operator.venue
    audit = venue.audit(PAGE_SIZE) if audit is None else audit
    return handover_of(venue, venue.clock.now, audit, operator.logins(), operator.endpoints())
