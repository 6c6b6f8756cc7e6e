"""Who gets a session. What the rest are told is each dialect's own affair."""

from abc import ABC, abstractmethod
from asyncio import Future
from collections.abc import Mapping
from typing import ClassVar

from gateways.auth.authenticator import LogonRefusedError, Verification
from gateways.fix.session.connection import Connection
from gateways.fix.session.message_store import MessageStore, too_low
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.session.writer import Dialect, Writer
from gateways.fix.wire.message import Fields, Message


class LogonHandler(ABC):
    """Both steps raise `LogonRefusedError`, and leave any reply with the connection's writer."""

    dialect: ClassVar[Dialect]
    password_tag: ClassVar[int]
    max_heartbeat: ClassVar[int]
    strict: ClassVar = True
    """Whether a message that comes before its Logon is answered ends the connection."""

    def __init__(
        self, setup: AcceptorSetup, comp_id: str, session_states: Mapping[str, SessionState]
    ) -> None:
        self.setup, self.comp_id, self._session_states = setup, comp_id, session_states

    @abstractmethod
    def prove(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        """Start to check a Logon's password."""

    @abstractmethod
    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> Session:
        """Other connections may have tried, or logged on, while the password was checked."""

    def screen(self, connection: Connection, fields: Fields, now: float) -> SessionState:
        """The refusals that need no password."""
        values, begin_string = dict(fields), self.dialect.begin_string
        if (session_state := self._session_states.get(sender := values.get(49, ""))) is None:
            raise LogonRefusedError(f"This gateway has no login {sender[:32]!a}.")
        if values[35] != "A":
            raise LogonRefusedError(f"The first message was {values[35][:8]!a}, not a Logon.")
        if values[8] != begin_string:
            raise LogonRefusedError(f"BeginString must be {begin_string}, not {values[8][:16]!a}.")
        if (target := values.get(56, "")) != self.comp_id:
            raise LogonRefusedError(f"TargetCompID must be {self.comp_id}, not {target[:32]!a}.")
        if session_state.logged_on:
            raise LogonRefusedError("It is logged on already, through another connection.")
        password = values.get(self.password_tag)
        self.setup.authenticator.check_attempt(
            session_state.login, password, connection.address, now, self.password_tag
        )
        return session_state

    def writer(self, connection: Connection, session_state: SessionState) -> Writer:
        connection.writer = Writer(
            self.dialect,
            self.comp_id,
            session_state.login.comp_id,
            session_state.store,
            connection.is_blocked,
        )
        return connection.writer

    def fault_in(self, logon: Message) -> str | None:
        if logon[98] != "0":
            return "EncryptMethod (98) must be 0"
        if not 0 < int(logon[108]) <= self.max_heartbeat:
            return f"HeartBtInt (108) must be from 1 to {self.max_heartbeat}"
        if logon.get(141) == "Y" and int(logon[34]) != 1:
            return "MsgSeqNum (34) must be 1 when ResetSeqNumFlag (141) is Y"
        return None


def fault_in_number(store: MessageStore, logon: Message) -> str | None:
    """A Logon that has proved itself may start the numbers again."""
    received, asked = int(logon[34]), logon.get(141) == "Y"
    if asked or (store.reset_unannounced and received > 1):
        store.reset(asked=asked)
    return too_low(store.next_in, received) if received < store.next_in else None
