"""QRI's logon, which has two replies, and its change of password (sections 1 and 3)."""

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
from gateways.fix.session.logon_handler import LogonHandler, settle_numbers
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session import PasswordCheck
from gateways.fix.session.setup import FixSessionState
from gateways.fix.session.writer import Writer
from gateways.fix.wire.codec import Body
from gateways.fix.wire.dictionary import MalformedError
from gateways.fix.wire.message import Fields, Message
from gateways.qri import notices, values
from gateways.qri.session import JSX, QriSession

MAX_PASSWORD_LENGTH = 10
_GOOD, _DUE, _EXPIRED = 1, 2, 3
"""Values of LogonReply (6090)."""
_UNAUTHENTICATED_TEXT = "Invalid user ID or password"
"""All that a client is told before its password is proved. Market Operations sees the cause."""
_DEFAULT_HEARTBEAT = 45


class QriLogonHandler(LogonHandler):
    dialect = JSX
    password_tag = 6002
    max_heartbeat = 999
    refuses_early_messages = False

    def verify(self, connection: Connection, fields: Fields, now: float) -> Future[Verification]:
        with self._answering_refusals(connection, fields, now):
            session_state = self.screen(connection, fields, now)
        return self.setup.authenticator.verify(session_state.login, dict(fields)[6002], None)

    def admit(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> QriSession:
        authenticator = self.setup.authenticator
        with self._answering_refusals(connection, fields, now):
            session_state = self.screen(connection, fields, now)
            authenticator.require_match(session_state.login, verification, connection.address, now)
        with self._answering_refusals(connection, fields, now, authenticated=True):
            logon = self._checked_logon(session_state, fields)
        authenticator.admit(session_state.login, None)
        status, text = self._password_status(session_state.login, logon[6002])
        replies: list[Body] = [[], [(6001, logon[6001]), (6090, status), (6091, text)]]
        writer = self.attach_writer(connection, session_state)
        session = QriSession(session_state, self.setup.dictionary, writer, logon, replies, now)
        session.address = connection.address
        session.expired_at = now if status == _EXPIRED else None
        return session

    def _checked_logon(self, session_state: FixSessionState, fields: Fields) -> Message:
        """Parse the Logon of a client whose password is right. Raises LogonRefusedError."""
        try:
            logon = self.setup.dictionary.parse(fields)
        except MalformedError as error:
            raise LogonRefusedError(str(error)) from error
        if logon.get(6001) != session_state.login.comp_id:
            raise LogonRefusedError("UserID (6001) must be the SenderCompID")
        if barred := refusal_if_barred(session_state.login):
            _, text = barred
            raise LogonRefusedError(text)
        if fault := self.fault_in(logon) or settle_numbers(session_state.store, logon):
            raise LogonRefusedError(fault)
        return logon

    def _password_status(self, login: Login, password: str) -> tuple[int, str]:
        """Return LogonReply (6090) and its text, for the second Logon."""
        policy = self.setup.authenticator.policy
        today = self.setup.venue.state.day
        if policy.expired(login, today):
            return _EXPIRED, "Password expired. Password change required"
        if policy.must_change(login) or not is_strong(password):
            return _DUE, "Password change required"
        if policy.due(login, today):
            return _DUE, f"Current password expires in {policy.days_left(login, today)} day(s)"
        return _GOOD, "Logon successful"

    @contextmanager
    def _answering_refusals(
        self, connection: Connection, fields: Fields, now: float, *, authenticated: bool = False
    ) -> Iterator[None]:
        """If the block refuses a Logon that was addressed to this gateway, tell the client."""
        try:
            yield
        except LogonRefusedError as error:
            logon = dict(fields)
            if (logon[35], logon[8], logon.get(56)) == ("A", JSX.begin_string, self.comp_id):
                text = str(error) if authenticated else _UNAUTHENTICATED_TEXT
                self._send_refusal(connection, logon, text, now)
            raise

    def _send_refusal(
        self, connection: Connection, logon: dict[int, str], text: str, now: float
    ) -> None:
        """Send the first Logon reply, as QRI always does, and then a Logout.

        A client's engine counts both, so they use up the login's numbers, unless that would
        disturb a session. The client's own number is not taken, so no stranger can shut it out.
        """
        session_state = connection.session_state
        store = session_state.store if session_state else MessageStore("", lambda _: {}, date.min)
        writer = Writer(JSX, self.comp_id, values.text(logon.get(49, ""), 32), store)
        connection.writer = writer
        outside_sequence = (session_state and session_state.logged_on) or logon.get(141) == "Y"
        send = writer.send_unnumbered if outside_sequence else writer.send_admin
        interval = logon.get(108, "")
        heartbeat = interval if re.fullmatch("[0-9]{1,3}", interval) else _DEFAULT_HEARTBEAT
        send("A", [(98, 0), (108, heartbeat)], now)
        send("5", [(58, text)], now)


def change_password(authenticator: Authenticator, session: QriSession, request: Message) -> None:
    """Start to act on a U1. The session reads nothing more until the passwords have been hashed."""
    login = session.state.login
    current, new = request[6002], request[6003]

    def finish(verification: Verification) -> None:
        try:
            authenticator.require_match(login, verification, session.address, time())
        except LogonRefusedError:
            session.business_reject(request, 0, "The current password is wrong", time())
        else:
            authenticator.admit(login, verification.new_secret)
            session.expired_at = None
            session.send(notices.password_reply("User password successfully changed"), time())

    if fault := new_password_fault(new, current, MAX_PASSWORD_LENGTH):
        raise BusinessRejectError(fault)
    try:
        authenticator.check_attempt(login, current, session.address, time())
    except LogonRefusedError as error:
        raise BusinessRejectError(str(error)) from error
    session.password_check = PasswordCheck(authenticator.verify(login, current, new), finish)
