"""Why a command was refused: a code for programs and a sentence for people."""

from enum import IntEnum

from engine.model.value import Value


class Code(IntEnum):
    """The reject codes, which `docs/rules.md` explains. Those from 900001 up are Sandown's own."""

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
    NOT_IN_PAUSE = 1515
    TIF_NOT_IN_SESSION = 1524
    BAD_SIDE = 1900
    BAD_CAPACITY = 1904
    ORDER_NOT_FOUND = 2000
    BELOW_FILLED = 3000
    NOT_OWNER = 3700
    """No rule gives this code, but stored events hold it."""
    SIDE_CHANGED = 3900
    TYPE_CHANGED = 3906
    BAD_TRADE_PRICE = 7000
    BAD_TRADE_SIZE = 7001
    BAD_TRADE_TYPE = 7003
    UNKNOWN_TRADE = 7004
    TRADE_ENDED = 7019
    BAD_REPORTING_MODEL = 7021
    BAD_TRADE_CAPACITY = 7028
    OUTSIDE_REPORTING = 7502
    UNKNOWN_INSTRUMENT = 9000
    HALTED = 9002
    SUSPENDED = 9003
    CLOSED = 9005
    POST_CLOSE = 9011
    START_OF_TRADING = 9014
    CLOSING_PRICE_PUBLICATION = 9015
    UNKNOWN_USER = 9101
    USER_SUSPENDED = 9102
    TIF_CHANGED = 134016
    EHL_BAD_TYPE = 134019
    EHL_BAD_BOOK = 134020
    EHL_NOT_IN_SESSION = 134021
    EHL_DISABLED = 134022
    EHL_EXPIRY_FIXED = 134023
    EHL_BAD_TIF = 134024
    EHL_HIDDEN = 134025
    BACKDATED = 134124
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
    NOTHING_ASKED = 900011
    ASKED_ALREADY = 900012
    NO_CROSS_RIGHT = 900013
    NOTHING_TO_DOWNLOAD = 900014
    TOO_MANY_DOWNLOADS = 900015
    OUTSIDE_PRICE_LIMITS = 900016
    OVER_TRADING_LIMIT = 900017
    BREAK = 900018
    BAD_ADVERT = 900019
    OVER_CAP = 900020
    BAD_PARENT = 900021
    UNKNOWN_PARENT = 900022
    OUTSIDE_PARENT = 900023
    UNKNOWN_SCOPE = 900101
    ALREADY_HALTED = 900102
    NOT_HALTED = 900103
    BAD_HALT_REASON = 900104
    BAD_ANNOUNCEMENT = 900105
    CLOSED_FOR_TODAY = 900106
    BOOK_CROSSED = 900107
    BAD_SESSION_END = 900108
    NO_CHANGE = 900109
    BAD_MEMBER = 900110
    BAD_MARKER = 900111
    BAD_SIGNATURE = 900112
    UNKNOWN_LOGIN = 900113
    BAD_LOGIN = 900114
    BAD_TRADING_LIMIT = 900115
    BAD_SCENARIO = 900116
    BAD_TOLERANCE = 900117
    BAD_RESUMPTION = 900117
    BAD_ALERT = 900118


class Refusal(Value):
    code: Code
    text: str

    @property
    def discreet(self) -> "Refusal":
        """The refusal without any client order's terms, for a reader outside the firm."""
        if self.code in (Code.BAD_PARENT, Code.UNKNOWN_PARENT, Code.OUTSIDE_PARENT):
            return Refusal(self.code, "The request does not fit its client order.")
        return self


class RefusedError(Exception):
    """A rule refuses a command by raising this error, before it has recorded any event."""

    def __init__(self, code: Code, text: str) -> None:
        super().__init__(text)
        self.refusal = Refusal(code, text)
