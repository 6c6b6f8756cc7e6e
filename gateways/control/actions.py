"""Every body of `POST /v1/operations`. A lesson's actions are these too."""

from gateways.control.instructor_actions import InstructorAction
from gateways.control.market_actions import MarketAction
from gateways.control.member_actions import MemberAction
from gateways.control.order_actions import OrderAction
from gateways.control.trade_actions import TradeAction

AnyActionBody = MarketAction | OrderAction | TradeAction | MemberAction | InstructorAction
