"""A market's rules as data. `docs/profiles.md` explains each setting."""

from datetime import date, time
from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Literal, dataclass_transform

from msgspec import Meta, Struct, field

from engine.model.firms import Member
from engine.model.orders import OrderType, TimeInForce
from engine.model.reference.instruments import Instrument
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType

Positive = Annotated[int, Meta(gt=0)]
Count = Annotated[int, Meta(ge=0)]
Name = Annotated[str, Meta(min_length=1, max_length=24)]
Timetable = dict[time, Session]
ClosingSource = Literal["uncrossing", "vwap", "mid", "last"]


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    """A table of a file that people edit, so a misspelt key is an error."""


class Tolerance(Settings):
    """How far a price may be from each reference, in percent."""

    static: Decimal
    dynamic: Decimal


class Schedule(Settings):
    normal: Timetable
    early_close: Timetable | None = None
    close_out: Timetable | None = None


class ReserveSizeRule(Settings):
    """How a segment's minimum reserve size follows from an instrument's average daily volume."""

    percent_of_adv: Positive
    at_least: Count = 0
    most_value_cents: Positive | None = None


class Segment(Settings):
    name: str
    market: str
    schedule: str
    closing_price: tuple[ClosingSource, ...]
    tolerances: dict[Session, Tolerance] = field(default_factory=dict)
    mrs: ReserveSizeRule | None = None
    order_types: tuple[OrderType, ...] = tuple(OrderType)
    times_in_force: tuple[TimeInForce, ...] = tuple(
        tif for tif in TimeInForce if tif is not TimeInForce.SESSION
    )
    ticks: dict[Count, Positive] = field(default_factory=dict)
    """Each is in force from its price up, in place of the instrument's own."""
    price_limits: dict[Count, Annotated[int, Meta(gt=0, lt=100)]] = field(default_factory=dict)
    """Each is a percentage of the previous close, for a close above its price."""
    session_names: dict[Session, tuple[Name, Name]] = field(default_factory=dict)
    """In full, and for small spaces."""
    instrument_code: Annotated[str, Meta(pattern=r"\A[A-Z_]{0,12}\Z")] = ""


class Auctions(Settings):
    volatility_seconds: Positive = 300
    reopening_seconds: Positive = 300
    market_order_extension_seconds: Positive = 120
    price_monitoring_seconds: Positive = 300
    random_end_seconds: Count = 0
    market_order_extensions: Count = 0
    price_monitoring_extensions: dict[Session, Count] = field(default_factory=dict)
    closing_vwap_seconds: Positive = 600


class DayKind(StrEnum):
    NON_TRADING = auto()
    NORMAL = auto()
    EARLY_CLOSE = auto()
    CLOSE_OUT = auto()


class Calendar(Settings):
    country: str = ""
    holidays: tuple[date, ...] = ()
    early_close: tuple[Annotated[str, Meta(pattern=r"^\d\d-\d\d$")], ...] = ()
    close_out_months: tuple[int, ...] = ()
    holiday_categories: tuple[str, ...] = ("public",)
    """Which of the country's holidays do not trade, as the `holidays` library names them."""
    dates: dict[date, DayKind] = field(default_factory=dict)
    """A date that is tagged here is that kind of day, whatever the other settings say."""


class Limits(Settings):
    order_size: Positive
    price_cents: Positive
    order_value_cents: Positive
    open_orders_per_firm: Positive
    client_id_length: Positive
    headline_bytes: Annotated[int, Meta(gt=0, le=120)]
    news_bytes: Annotated[int, Meta(gt=0, le=1000)]
    news_instruments: Annotated[int, Meta(gt=0, le=20)]
    adverts_per_firm: Positive = 1_000


class Units(Settings):
    """What a price counts. A setting that is named in cents is in this unit."""

    name: Name = "cents"
    short: Name = "c"
    decimals: Annotated[int, Meta(ge=0, le=4)] = 2
    """The places by which the currency is larger."""
    code: Annotated[str, Meta(pattern=r"\A[A-Z]{3,4}\Z")] = "ZAC"
    lots: bool = False
    """Whether the desks count orders in lots."""
    lot: Positive = 1
    """The lot of an instrument whose published list gives none."""


class TradingLimits(Settings):
    """Each firm's at first, in the unit of prices."""

    members: Annotated[int, Meta(ge=0, lt=10**15)] | None = None
    crowd: Annotated[int, Meta(ge=0, lt=10**15)] | None = None


class Files(Settings):
    """What a new market is made from: beside the profile, or else built in."""

    instruments: str = "jse-instruments.csv"
    firms: str = "firms.toml"
    crowd: str = "crowd.toml"


class Durations(Settings):
    longest_days: Annotated[int, Meta(gt=0, le=3_650)] = 90
    ehl_seconds: Positive = 2


class Ratings(Settings):
    ems_divisor: Positive = 20
    trading_days_a_month: Positive = 21
    first_value_cents: Positive = 10_000_000_000
    first_days_percent: Count = 75
    second_value_cents: Positive = 3_000_000_000
    second_days_percent: Count = 33
    always_first: tuple[str, ...] = ("DB", "KR", "PS", "ETF")
    always_third: tuple[str, ...] = ("WR", "IP", "NL", "ETN")


class ReportType(Settings):
    name: str
    model: Literal["single", "dual", "both"]
    published: bool = True
    counted: bool = True
    markets: tuple[str, ...] = ()
    principal: bool = False
    least_ems: Count = 0
    contra: bool = False
    matches_in: tuple[Session, ...] = ()
    """If there are any, a deal that is confirmed in another session waits for one of these."""


class ReportingRules(Settings):
    starts: time = time(8)
    types: dict[TradeType, ReportType] = field(default_factory=dict)
    advertisements: bool = False


class AlertThresholds(Settings):
    move_percent: Positive = 5
    order_ems: Positive = 10
    order_price_percent: Positive = 10
    rejects: Positive = 10
    reject_seconds: Positive = 10


class Profile(Settings):
    name: str
    timezone: str
    currency: str
    calendar: Calendar
    limits: Limits
    auctions: Auctions
    schedules: dict[str, Schedule]
    segments: dict[str, Segment]
    durations: Durations = Durations()
    ratings: Ratings = Ratings()
    reporting: ReportingRules = ReportingRules()
    alerts: AlertThresholds = AlertThresholds()
    units: Units = Units()
    trading_limits: TradingLimits = TradingLimits()
    settlement_days: Annotated[int, Meta(ge=0, le=30)] = 3
    files: Files = Files()

    @property
    def markets(self) -> list[str]:
        return list(dict.fromkeys(segment.market for segment in self.segments.values()))

    @property
    def has_breakers(self) -> bool:
        return any(segment.tolerances for segment in self.segments.values())


class MarketDefinition(Struct, frozen=True):
    """Everything about a market that is fixed when it is made."""

    profile: Profile
    instruments: tuple[Instrument, ...]
    members: tuple[Member, ...]

    @property
    def simulated(self) -> frozenset[str]:
        """The crowd's firms."""
        return frozenset(member.firm for member in self.members if member.simulated)
