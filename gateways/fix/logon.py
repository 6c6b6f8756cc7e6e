"""Who gets a session, and what the rest are told (Vol 02 §5.1)."""

from collections.abc import Mapping
from typing import NoReturn

from engine.operations.logins import Switch
from gateways.fix.account import Account
from gateways.fix.codec import Fields
from gateways.fix.dictionary import MalformedError, Message
from gateways.fix.ledger import too_low
from gateways.fix.setup import Setup
from gateways.fix.writer import BEGIN_STRING, FIX50SP2, Writer
from gateways.guard import Guard, LogonRefusedError
from gateways.logins import Secret
from gateways.statuses import Status

LONGEST_HEARTBEAT = 3_600


def identify(fields: Fields, accounts: Mapping[str, Account]) -> Account:
    sender = dict(fields).get(49, "")
    if sender not in accounts:
        raise LogonRefusedError(f"This gateway has no login {sender[:32]!a}.")
    return accounts[sender]


def screen(
    fields: Fields, account: Account, comp_id: str, guard: Guard, address: str, now: float
) -> None:
    """The refusals that need no password, and get no reply."""
    values = dict(fields)
    if values[35] != "A":
        raise LogonRefusedError(f"The first message was {values[35][:8]!a}, not a Logon.")
    if values[8] != BEGIN_STRING:
        raise LogonRefusedError(f"BeginString must be {BEGIN_STRING}, not {values[8][:16]!a}.")
    if values.get(56) != comp_id:
        raise LogonRefusedError(f"TargetCompID must be {comp_id}, not {values.get(56, '')[:32]!a}.")
    if account.logged_on:
        raise LogonRefusedError("It is logged on already, through another connection.")
    guard.screen(account.login, values.get(554), address, now)


class Admission:
    """The checks that follow the password's. A refusal leaves its Logout with the writer."""

    def __init__(self, setup: Setup, account: Account, writer: Writer, now: float) -> None:
        self._setup, self._writer, self._now = setup, writer, now
        self._login, self._ledger = account.login, account.ledger

    def admit(self, fields: Fields, new_password: Secret | None) -> tuple[Message, Status]:
        logon, login, guard = self._well_formed(fields), self._login, self._setup.guard
        if refusal := guard.refusal(login, logon[554], logon.get(925)):
            self._refuse(*refusal)
        self._check_number(logon)
        login.standing.armed = login.has(Switch.CANCEL_ON_DISCONNECT)
        return logon, guard.let_in(login, new_password)

    def _well_formed(self, fields: Fields) -> Message:
        try:
            logon = self._setup.dictionary.parse(fields)
        except MalformedError as error:
            self._refuse(Status.SESSION_FAILURE, str(error))
        if fault := _fault_in(logon):
            self._refuse(Status.SESSION_FAILURE, fault)
        return logon

    def _check_number(self, logon: Message) -> None:
        ledger, received = self._ledger, int(logon[34])
        if logon.get(141) == "Y" or (ledger.untold and received > 1):
            ledger.reset(asked=logon.get(141) == "Y")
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
