"""The checks that decide whether a Logon gets a session, as far as every dialect shares them."""

from abc import ABC, abstractmethod
from asyncio import Future
from collections.abc import Mapping
from typing import ClassVar

from gateways.auth.authenticator import LogonRefusedError, Verification
from gateways.fix.session.connection import Connection
from gateways.fix.session.message_store import MessageStore, too_low_text
from gateways.fix.session.session import Session
from gateways.fix.session.setup import AcceptorSetup, FixSessionState
from gateways.fix.session.writer import Dialect, Writer
from gateways.fix.wire.message import Fields, Message


class LogonHandler(ABC):
    """A logon has two steps, `verify` and `admit`, because hashing a password is slow.

    Either step refuses by raising `LogonRefusedError`. If the dialect tells the client why, the
    reply is left with the connection's writer.
    """

    dialect: ClassVar[Dialect]
    password_tag: ClassVar[int]
    max_heartbeat: ClassVar[int]
    refuses_early_messages: ClassVar = True
    """Whether a message that comes before the Logon is answered ends the connection."""

    def __init__(
        self, setup: AcceptorSetup, comp_id: str, session_states: Mapping[str, FixSessionState]
    ) -> None:
        self.setup = setup
        self.comp_id = comp_id
        self._session_states = session_states

    @abstractmethod
    def verify(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        """Start to check a Logon's password, off the event loop."""

    @abstractmethod
    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> Session:
        """Make the session, once the password has been checked.

        The Logon is screened again, since another connection may have logged on meanwhile.
        """

    def screen(self, connection: Connection, fields: Fields, now: float) -> FixSessionState:
        """Return the login that a Logon names, after the checks that need no password hash."""
        values = dict(fields)
        sender, target = values.get(49, ""), values.get(56, "")
        begin_string = self.dialect.begin_string
        session_state = self._session_states.get(sender)
        if session_state is None:
            raise LogonRefusedError(f"This gateway has no login {sender[:32]!a}.")
        if values[35] != "A":
            raise LogonRefusedError(f"The first message was {values[35][:8]!a}, not a Logon.")
        if values[8] != begin_string:
            raise LogonRefusedError(f"BeginString must be {begin_string}, not {values[8][:16]!a}.")
        if target != self.comp_id:
            raise LogonRefusedError(f"TargetCompID must be {self.comp_id}, not {target[:32]!a}.")
        if session_state.logged_on:
            raise LogonRefusedError("It is logged on already, through another connection.")
        password = values.get(self.password_tag)
        self.setup.authenticator.check_attempt(
            session_state.login, password, connection.address, now, self.password_tag
        )
        return session_state

    def attach_writer(self, connection: Connection, session_state: FixSessionState) -> Writer:
        """Give the connection a writer that numbers its messages from the login's store."""
        connection.writer = Writer(
            self.dialect,
            self.comp_id,
            session_state.login.comp_id,
            session_state.store,
            connection.is_blocked,
        )
        return connection.writer

    def fault_in(self, logon: Message) -> str | None:
        """Return what is wrong with a Logon's session settings, if anything."""
        if logon[98] != "0":
            return "EncryptMethod (98) must be 0"
        if not 0 < int(logon[108]) <= self.max_heartbeat:
            return f"HeartBtInt (108) must be from 1 to {self.max_heartbeat}"
        if logon.get(141) == "Y" and int(logon[34]) != 1:
            return "MsgSeqNum (34) must be 1 when ResetSeqNumFlag (141) is Y"
        return None


def settle_numbers(store: MessageStore, logon: Message) -> str | None:
    """Reset the numbers if a Logon calls for it. Returns a refusal if its number is too low."""
    received = int(logon[34])
    asks_for_reset = logon.get(141) == "Y"
    if asks_for_reset or (store.reset_unannounced and received > 1):
        store.reset(by_client=asks_for_reset)
    return too_low_text(store.next_in, received) if received < store.next_in else None
