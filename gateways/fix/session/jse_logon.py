"""The JSE's logon (Vol 02 §5.1). A client that has not given the right password is told nothing."""

from asyncio import Future
from typing import NoReturn

from gateways.auth.authenticator import LogonRefusedError, Verification
from gateways.auth.session_status import SessionStatus
from gateways.fix.session.connection import Connection
from gateways.fix.session.jse_session import FIX50SP2, FIXT, JseSession, logon_replies
from gateways.fix.session.logon_handler import LogonHandler, settle_numbers
from gateways.fix.session.session import Session
from gateways.fix.wire.dictionary import MalformedError
from gateways.fix.wire.message import Fields, Message

_USE_UP_A_NUMBER = SessionStatus.LOCKED, SessionStatus.NOT_ALLOWED, SessionStatus.EXPIRED
"""The refusals after which the client's Logon still counts in its sequence."""


class JseLogonHandler(LogonHandler):
    dialect = FIXT
    password_tag = 554
    max_heartbeat = 3_600

    def verify(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        login = self.screen(connection, fields, now).login
        values = dict(fields)
        return self.setup.authenticator.verify(login, values[554], values.get(925))

    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> Session:
        authenticator = self.setup.authenticator
        session_state = self.screen(connection, fields, now)
        login = session_state.login
        authenticator.require_match(login, verification, connection.address, now)
        writer = self.attach_writer(connection, session_state)

        def refuse(status: SessionStatus, text: str) -> NoReturn:
            if status in _USE_UP_A_NUMBER:
                session_state.store.next_in += 1
            writer.send_unnumbered("5", [(1409, status), (58, text)], now)
            raise LogonRefusedError(text)

        try:
            logon = self.setup.dictionary.parse(fields)
        except MalformedError as error:
            refuse(SessionStatus.SESSION_FAILURE, str(error))
        if fault := self.fault_in(logon):
            refuse(SessionStatus.SESSION_FAILURE, fault)
        if refusal := authenticator.refusal(login, logon[554], logon.get(925)):
            refuse(*refusal)
        if fault := settle_numbers(session_state.store, logon):
            writer.send_admin("5", [(1409, SessionStatus.SESSION_FAILURE), (58, fault)], now)
            raise LogonRefusedError(fault)
        replies = logon_replies(authenticator.admit(login, verification.new_secret))
        return JseSession(session_state, self.setup.dictionary, writer, logon, replies, now)

    def fault_in(self, logon: Message) -> str | None:
        if logon[1137] != FIX50SP2:
            return f"DefaultApplVerID (1137) must be {FIX50SP2}"
        return super().fault_in(logon)
