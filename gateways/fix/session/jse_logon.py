"""The logon of Vol 02 §5.1. A client that has not proved itself is told nothing."""

from asyncio import Future
from typing import NoReturn

from engine.model.operations.logins import Switch
from gateways.auth.authenticator import LogonRefusedError, Verification
from gateways.auth.session_status import SessionStatus
from gateways.fix.session.connection import Connection
from gateways.fix.session.jse_session import FIX50SP2, FIXT, JseSession, logon_replies
from gateways.fix.session.logon_handler import LogonHandler, fault_in_number
from gateways.fix.session.session import Session
from gateways.fix.wire.dictionary import MalformedError
from gateways.fix.wire.message import Fields, Message


class JseLogonHandler(LogonHandler):
    dialect, password_tag, max_heartbeat = FIXT, 554, 3_600

    def prove(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        session_state, values = self.screen(connection, fields, now), dict(fields)
        return self.setup.authenticator.verify(session_state.login, values[554], values.get(925))

    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> Session:
        session_state, authenticator = (
            self.screen(connection, fields, now),
            self.setup.authenticator,
        )
        authenticator.require_match(
            login := session_state.login, verification, connection.address, now
        )
        writer = self.writer(connection, session_state)

        def refuse(status: SessionStatus, text: str) -> NoReturn:
            if status in (SessionStatus.LOCKED, SessionStatus.NOT_ALLOWED, SessionStatus.EXPIRED):
                session_state.store.next_in += 1
            writer.unnumbered("5", [(1409, status), (58, text)], now)
            raise LogonRefusedError(text)

        try:
            logon = self.setup.dictionary.parse(fields)
        except MalformedError as error:
            refuse(SessionStatus.SESSION_FAILURE, str(error))
        if fault := self.fault_in(logon):
            refuse(SessionStatus.SESSION_FAILURE, fault)
        if refusal := authenticator.refusal(login, logon[554], logon.get(925)):
            refuse(*refusal)
        if fault := fault_in_number(session_state.store, logon):
            writer.admin("5", [(1409, SessionStatus.SESSION_FAILURE), (58, fault)], now)
            raise LogonRefusedError(fault)
        login.state.armed = login.has(Switch.CANCEL_ON_DISCONNECT)
        replies = logon_replies(authenticator.admit(login, verification.new_secret))
        return JseSession(session_state, self.setup.dictionary, writer, logon, replies, now)

    def fault_in(self, logon: Message) -> str | None:
        if logon[1137] != FIX50SP2:
            return f"DefaultApplVerID (1137) must be {FIX50SP2}"
        return super().fault_in(logon)
