"""What a FIX gateway is built from, and the types of `gateways.order_entry` as FIX uses them."""

from dataclasses import dataclass

from gateways.fix.session.message_store import MessageStore
from gateways.fix.wire.dictionary import Dictionary
from gateways.fix.wire.message import Outgoing
from gateways.order_entry.session_manager import SessionManager
from gateways.order_entry.session_state import SessionState
from gateways.order_entry.setup import GatewaySetup

FixSessionState = SessionState[MessageStore]
FixSessionManager = SessionManager[Outgoing, MessageStore]


@dataclass(frozen=True)
class AcceptorSetup(GatewaySetup):
    dictionary: Dictionary
