"""The union of every body of `POST /v1/operations`. A lesson's operations use the same bodies."""

from engine.model.unions import union_of_leaves

# Importing these modules defines the subclasses of ActionBody.
from gateways.control import (  # noqa: F401
    instructor_actions,
    market_actions,
    member_actions,
    order_actions,
    trade_actions,
)
from gateways.control.bodies import ActionBody

AnyActionBody = union_of_leaves(ActionBody, implementing="operation")
