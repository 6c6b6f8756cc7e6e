"""Sections 1 and 3: the logon with its two replies, and the change of password."""

import re
from asyncio import Future
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from time import time

from gateways.auth.authenticator import (
    Authenticator,
    LogonRefusedError,
    Verification,
    refusal_if_barred,
)
from gateways.auth.logins import Login
from gateways.auth.passwords import is_strong, new_password_fault
from gateways.fix.application.fields import BusinessRejectError
from gateways.fix.session.connection import Connection
from gateways.fix.session.logon_handler import LogonHandler, fault_in_number
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.writer import Writer
from gateways.fix.wire.codec import Body
from gateways.fix.wire.dictionary import MalformedError
from gateways.fix.wire.message import Fields, Message
from gateways.qri import notices, values
from gateways.qri.session import JSX, QriSession

MAX_PASSWORD_LENGTH = 10
_GOOD, _DUE, _EXPIRED = 1, 2, 3
"""LogonReply (6090)."""
_UNAUTHENTICATED_TEXT = "Invalid user ID or password"
"""For whoever has not proved itself. The operator is given the exact cause."""


class QriLogonHandler(LogonHandler):
    dialect, password_tag, max_heartbeat, strict = JSX, 6002, 999, False

    def prove(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        with self._refusal(connection, fields, now):
            session_state = self.screen(connection, fields, now)
        return self.setup.authenticator.verify(session_state.login, dict(fields)[6002], None)

    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> QriSession:
        authenticator = self.setup.authenticator
        with self._refusal(connection, fields, now):
            session_state = self.screen(connection, fields, now)
            authenticator.require_match(session_state.login, verification, connection.address, now)
        with self._refusal(connection, fields, now, proved=True):
            logon = self._fit(session_state, fields)
        authenticator.admit(session_state.login, None)
        advice, text = self._advice(session_state.login, logon[6002])
        replies: list[Body] = [[], [(6001, logon[6001]), (6090, advice), (6091, text)]]
        writer = self.writer(connection, session_state)
        session = QriSession(session_state, self.setup.dictionary, writer, logon, replies, now)
        session.address, session.expired_at = (
            connection.address,
            now if advice == _EXPIRED else None,
        )
        return session

    def _fit(self, session_state: SessionState, fields: Fields) -> Message:
        try:
            logon = self.setup.dictionary.parse(fields)
        except MalformedError as error:
            raise LogonRefusedError(str(error)) from error
        if logon.get(6001) != session_state.login.comp_id:
            raise LogonRefusedError("UserID (6001) must be the SenderCompID")
        if barred := refusal_if_barred(session_state.login):
            raise LogonRefusedError(barred[1])
        if fault := self.fault_in(logon) or fault_in_number(session_state.store, logon):
            raise LogonRefusedError(fault)
        return logon

    def _advice(self, login: Login, password: str) -> tuple[int, str]:
        policy, today = self.setup.authenticator.policy, self.setup.venue.state.day
        if policy.expired(login, today):
            return _EXPIRED, "Password expired. Password change required"
        if policy.must_change(login) or not is_strong(password):
            return _DUE, "Password change required"
        if policy.due(login, today):
            return _DUE, f"Current password expires in {policy.days_left(login, today)} day(s)"
        return _GOOD, "Logon successful"

    @contextmanager
    def _refusal(
        self, connection: Connection, fields: Fields, now: float, *, proved: bool = False
    ) -> Iterator[None]:
        """The first Logon still comes, then a Logout.

        A client's engine counts both, so they use up the login's numbers, unless that would
        disturb a session. The client's own number is not taken, so no stranger can shut it out.
        """
        try:
            yield
        except LogonRefusedError as error:
            asked, session_state = dict(fields), connection.session_state
            if (asked[35], asked[8], asked.get(56)) == ("A", JSX.begin_string, self.comp_id):
                store = (
                    session_state.store
                    if session_state
                    else MessageStore("", lambda _: {}, date.min)
                )
                sender = values.text(asked.get(49, ""), 32)
                writer = connection.writer = Writer(JSX, self.comp_id, sender, store)
                apart = (session_state and session_state.logged_on) or asked.get(141) == "Y"
                write = writer.unnumbered if apart else writer.admin
                beat = asked[108] if re.fullmatch("[0-9]{1,3}", asked.get(108, "")) else 45
                write("A", [(98, 0), (108, beat)], now)
                write("5", [(58, str(error) if proved else _UNAUTHENTICATED_TEXT)], now)
            raise


def change_password(authenticator: Authenticator, session: QriSession, request: Message) -> None:
    login = session.state.login

    def finish(verification: Verification) -> None:
        try:
            authenticator.require_match(login, verification, session.address, time())
        except LogonRefusedError:
            session.business_reject(request, 0, "The current password is wrong", time())
        else:
            authenticator.admit(login, verification.new_secret)
            session.expired_at = None
            session.tell(notices.password_reply("User password successfully changed"), time())

    if fault := new_password_fault(request[6003], request[6002], MAX_PASSWORD_LENGTH):
        raise BusinessRejectError(fault)
    try:
        authenticator.check_attempt(login, request[6002], session.address, time())
    except LogonRefusedError as error:
        raise BusinessRejectError(str(error)) from error
    work = authenticator.verify(login, request[6002], request[6003])
    session.awaited = work, lambda: finish(work.result())
