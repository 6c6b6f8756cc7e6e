"""Who gets a session, and what the rest are told (Vol 02 §5.1)."""

from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from engine.operations.logins import Switch
from gateways.fix.account import FAILED_LOGON_SECONDS, MOST_FAILED_LOGONS, Account
from gateways.fix.codec import Fields
from gateways.fix.dictionary import MalformedError, Message
from gateways.fix.setup import Setup
from gateways.fix.statuses import Status, too_low
from gateways.fix.writer import BEGIN_STRING, FIX50SP2, Writer
from gateways.logins import Secret
from gateways.passwords import fault_in_new

LONGEST_HEARTBEAT = 3_600


class LogonRefusedError(Exception):
    """The connection is closed. The text is for the operator."""


class Proof(NamedTuple):
    right: bool
    new: Secret | None


def identify(fields: Fields, accounts: Mapping[str, Account]) -> Account:
    sender = dict(fields).get(49, "")
    if sender not in accounts:
        raise LogonRefusedError(f"This gateway has no login {sender[:32]!a}.")
    return accounts[sender]


def screen(fields: Fields, account: Account, comp_id: str, address: str, now: float) -> None:
    """The refusals that need no password, and get no reply."""
    values = dict(fields)
    if values[35] != "A":
        raise LogonRefusedError(f"The first message was {values[35][:8]!a}, not a Logon.")
    if values[8] != BEGIN_STRING:
        raise LogonRefusedError(f"BeginString must be {BEGIN_STRING}, not {values[8][:16]!a}.")
    if values.get(56) != comp_id:
        raise LogonRefusedError(f"TargetCompID must be {comp_id}, not {values.get(56, '')[:32]!a}.")
    if account.login.demo and not address.startswith("127."):
        raise LogonRefusedError("A demo login works from this computer only.")
    if account.logged_on:
        raise LogonRefusedError("It is logged on already, through another connection.")
    if not values.get(554):
        raise LogonRefusedError("The Logon had no Password (554).")
    if account.shuts_out(address, now):
        raise LogonRefusedError(
            f"{address} sent {MOST_FAILED_LOGONS} wrong passwords within {FAILED_LOGON_SECONDS} "
            "seconds, and must wait."
        )


def prove(secret: Secret, fields: Fields) -> Proof:
    """Slow, since it hashes."""
    values = dict(fields)
    right = secret.matches(values[554])
    return Proof(right, Secret.of(values[925]) if right and values.get(925) else None)


class Admission:
    """The checks that follow the password's. A refusal leaves its Logout with the writer."""

    def __init__(self, setup: Setup, account: Account, writer: Writer, now: float) -> None:
        self._setup, self._writer, self._now = setup, writer, now
        self._login, self._ledger, self._today = (
            account.login,
            account.ledger,
            setup.venue.state.day,
        )

    def admit(self, fields: Fields, new_password: Secret | None) -> tuple[Message, Status]:
        logon, login, directory = self._well_formed(fields), self._login, self._setup.directory
        self._check_standing(logon)
        if 925 in logon and (fault := fault_in_new(logon[925], logon[554])):
            self._refuse(Status.OTHER, fault)
        self._check_number(logon)
        if new_password:
            directory.set_password(login, new_password, chosen=True)
        login.standing.password_since = login.standing.password_since or self._today
        login.standing.armed = login.has(Switch.CANCEL_ON_DISCONNECT)
        directory.keep(login)
        due = self._setup.passwords.due(login, self._today)
        return logon, Status.PASSWORD_DUE if due else Status.ACTIVE

    def _well_formed(self, fields: Fields) -> Message:
        try:
            logon = self._setup.dictionary.parse(fields)
        except MalformedError as error:
            self._refuse(Status.SESSION_FAILURE, str(error))
        if fault := _fault_in(logon):
            self._refuse(Status.SESSION_FAILURE, fault)
        return logon

    def _check_standing(self, logon: Message) -> None:
        login, policy = self._login, self._setup.passwords
        if login.standing.locked:
            self._refuse(Status.LOCKED, "The login is locked")
        if login.has(Switch.REFUSE_LOGONS):
            self._refuse(Status.NOT_ALLOWED, "Logons are not allowed at this time")
        if policy.expired(login, self._today):
            self._refuse(
                Status.EXPIRED, "The password has expired: ask Market Operations for another"
            )
        if policy.must_change(login) and 925 not in logon:
            self._refuse(Status.EXPIRED, "The password must be changed: send NewPassword (925)")

    def _check_number(self, logon: Message) -> None:
        ledger, received = self._ledger, int(logon[34])
        untold, ledger.untold = ledger.untold, False
        if logon.get(141) == "Y":
            ledger.reset(asked=True)
        elif untold and received > 1:
            self._refuse(Status.OTHER, "Sequence numbers have started again at 1")
        if received < ledger.next_in:
            fault = too_low(ledger.next_in, received)
            self._writer.admin("5", [(1409, Status.SESSION_FAILURE), (58, fault)], self._now)
            raise LogonRefusedError(fault)

    def _refuse(self, status: Status, text: str) -> NoReturn:
        if status in (Status.LOCKED, Status.NOT_ALLOWED, Status.EXPIRED):
            self._ledger.next_in += 1
        self._writer.unnumbered("5", [(1409, status), (58, text)], self._now)
        raise LogonRefusedError(text)


def _fault_in(logon: Message) -> str | None:
    if logon[98] != "0":
        return "EncryptMethod (98) must be 0"
    if logon[1137] != FIX50SP2:
        return f"DefaultApplVerID (1137) must be {FIX50SP2}"
    if not 0 < int(logon[108]) <= LONGEST_HEARTBEAT:
        return f"HeartBtInt (108) must be from 1 to {LONGEST_HEARTBEAT}"
    if logon.get(141) == "Y" and int(logon[34]) != 1:
        return "MsgSeqNum (34) must be 1 when ResetSeqNumFlag (141) is Y"
    return None
