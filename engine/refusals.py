"""Why a command was refused: a code for programs and a sentence for people."""

from enum import IntEnum

from engine.value import Value


class Code(IntEnum):
    """Codes from 900001 up are Sandown's own."""

    DUPLICATE_CLIENT_ID = 6
    SIZE_NOT_POSITIVE = 1000
    SIZE_NOT_LOTS = 1002
    SIZE_TOO_LARGE = 1003
    BELOW_MRS = 1008
    OFF_TICK = 1201
    NOT_CLOSING_PRICE = 1207
    BREAKER_BREACHED = 1227
    BAD_STOP_PRICE = 1300
    BAD_TYPE = 1400
    BAD_TIF = 1500
    EXPIRY_ELAPSED = 1501
    TIF_NOT_FOR_STOPS = 1505
    IMMEDIATE_IN_CALL = 1506
    OPG_OUTSIDE_OPENING = 1507
    TIF_NOT_IN_SESSION = 1524
    BAD_SIDE = 1900
    BAD_CAPACITY = 1904
    ORDER_NOT_FOUND = 2000
    BELOW_FILLED = 3000
    NOT_OWNER = 3700
    SIDE_CHANGED = 3900
    TYPE_CHANGED = 3906
    UNKNOWN_INSTRUMENT = 9000
    HALTED = 9002
    CLOSED = 9005
    POST_CLOSE = 9011
    START_OF_TRADING = 9014
    CLOSING_PRICE_PUBLICATION = 9015
    UNKNOWN_USER = 9101
    TIF_CHANGED = 134016
    EHL_BAD_TYPE = 134019
    EHL_BAD_BOOK = 134020
    EHL_NOT_IN_SESSION = 134021
    EHL_DISABLED = 134022
    EHL_EXPIRY_FIXED = 134023
    EHL_BAD_TIF = 134024
    EHL_HIDDEN = 134025
    BAD_ACCOUNT = 900001
    PRICE_OUT_OF_RANGE = 900002
    VALUE_TOO_LARGE = 900003
    TOO_MANY_ORDERS = 900004
    CLIENT_ID_TOO_LONG = 900005
    FIELD_FIXED = 900006
    UNSUPPORTED_VALUE = 900007
    BAD_EXPIRY = 900008
    BAD_MIN_SIZE = 900009
    CROSS_OUTSIDE_SPREAD = 900010
    UNKNOWN_SCOPE = 900101
    ALREADY_HALTED = 900102
    NOT_HALTED = 900103
    BAD_HALT_REASON = 900104
    BAD_ANNOUNCEMENT = 900105


class Refusal(Value):
    code: Code
    text: str


class RefusedError(Exception):
    """Raised by a rule before it has changed anything."""

    def __init__(self, code: Code, text: str) -> None:
        super().__init__(text)
        self.refusal = Refusal(code, text)
