"""Who gets a session, and what the rest are told (Vol 02 §5.1)."""

from collections.abc import Mapping

from gateways.fix.account import Account
from gateways.fix.codec import Fields
from gateways.fix.dictionary import Dictionary, MalformedError, Message
from gateways.fix.writer import BEGIN_STRING, FIX50SP2, Writer

LONGEST_HEARTBEAT = 3_600
LOCKED, OTHER, SESSION_FAILURE, BY_OPERATIONS = 6, 100, 101, 102


class LogonRefusedError(Exception):
    """The connection is closed. The text is for the operator."""


def identify(fields: Fields, accounts: Mapping[str, Account]) -> Account:
    sender = dict(fields).get(49, "")
    if sender not in accounts:
        raise LogonRefusedError(f"There is no login {sender[:32]!a}.")
    return accounts[sender]


def screen(fields: Fields, account: Account, comp_id: str, local: bool) -> None:
    """The refusals that need no password, and get no reply."""
    values = dict(fields)
    if values[35] != "A":
        raise LogonRefusedError(f"The first message was {values[35][:8]!a}, not a Logon.")
    if values[8] != BEGIN_STRING:
        raise LogonRefusedError(f"BeginString must be {BEGIN_STRING}, not {values[8]!a}.")
    if values.get(56) != comp_id:
        raise LogonRefusedError(f"TargetCompID must be {comp_id}, not {values.get(56, '')[:32]!a}.")
    if account.login.demo and not local:
        raise LogonRefusedError("A demo login works from this computer only.")
    if account.logged_on:
        raise LogonRefusedError("It is logged on already, through another connection.")
    if not values.get(554):
        raise LogonRefusedError("The Logon had no Password (554).")


def admit(
    fields: Fields, account: Account, dictionary: Dictionary, writer: Writer, now: float
) -> Message:
    """The checks that follow the password's. A refusal leaves its Logout with the writer."""
    try:
        logon = dictionary.parse(fields)
        fault = _fault_in(logon)
    except MalformedError as error:
        fault = str(error)
    if fault:
        writer.unnumbered("5", [(1409, SESSION_FAILURE), (58, fault)], now)
        raise LogonRefusedError(fault)
    if account.login.standing.locked:
        account.ledger.next_in += 1
        writer.unnumbered("5", [(1409, LOCKED), (58, "Account locked")], now)
        raise LogonRefusedError("The login is locked.")
    if logon.get(141) == "Y":
        account.ledger.reset()
    if (received := int(logon[34])) < account.ledger.next_in:
        fault = too_low(account.ledger.next_in, received)
        writer.admin("5", [(1409, SESSION_FAILURE), (58, fault)], now)
        raise LogonRefusedError(fault)
    return logon


def too_low(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"


def _fault_in(logon: Message) -> str | None:
    if logon[98] != "0":
        return "EncryptMethod (98) must be 0"
    if logon[1137] != FIX50SP2:
        return f"DefaultApplVerID (1137) must be {FIX50SP2}"
    if not 0 < int(logon[108]) <= LONGEST_HEARTBEAT:
        return f"HeartBtInt (108) must be from 1 to {LONGEST_HEARTBEAT}"
    if logon.get(141) == "Y" and int(logon[34]) != 1:
        return "MsgSeqNum (34) must be 1 when ResetSeqNumFlag (141) is Y"
    if 925 in logon:
        return "NewPassword (925) is not supported; set the password in the venue's settings"
    return None
