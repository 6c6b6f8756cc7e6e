"""The gateways that a venue runs.

To add a gateway, name it in `gateways/api/logins.py` and give it an entry in `GATEWAYS`. Its
construction, start, stop, ports, demo logins and every listing of it follow from those.
"""

from collections.abc import Callable
from typing import NamedTuple

from app.runtime.acceptor_adapter import AcceptorAdapter
from app.runtime.adapter import GatewayAdapter, GatewayContext
from app.runtime.feed_adapter import FeedAdapter
from app.setup.protocols import QRI_DICTIONARY
from engine.model.operations.logins import Switch
from gateways.api.logins import Gateway
from gateways.fix.post_trade.gateway import PostTradeGateway
from gateways.fix.trading.gateway import TradingGateway
from gateways.qri.gateway import QriGateway


class GatewayEntry(NamedTuple):
    build: Callable[[GatewayContext], GatewayAdapter]
    demo_suffix: str
    """The CompID of a built-in firm's demo login is the firm's name followed by this suffix."""
    demo_switches: tuple[Switch, ...] = ()
    """The switches that are on at first for the demo logins."""


def _trading(context: GatewayContext) -> GatewayAdapter:
    return AcceptorAdapter(context, TradingGateway(context.fix_setup, context.drop_copy.copy))


def _drop_copy(context: GatewayContext) -> GatewayAdapter:
    return AcceptorAdapter(context, context.drop_copy)


def _post_trade(context: GatewayContext) -> GatewayAdapter:
    return AcceptorAdapter(context, PostTradeGateway(context.fix_setup))


def _qri(context: GatewayContext) -> GatewayAdapter:
    acceptor = QriGateway(context.acceptor_setup(QRI_DICTIONARY))
    return AcceptorAdapter(context, acceptor, "QRI", {"dictionary": QRI_DICTIONARY})


GATEWAYS = {
    Gateway.FIX: GatewayEntry(_trading, "1", (Switch.CROSS_ORDERS,)),
    Gateway.DROP_COPY: GatewayEntry(_drop_copy, "DC1"),
    Gateway.POST_TRADE: GatewayEntry(_post_trade, "PT1"),
    Gateway.QRI: GatewayEntry(_qri, "QR1"),
    Gateway.FAST: GatewayEntry(FeedAdapter, "MD1"),
}
"""The gateways are built, started and listed in this order."""
