"""A market's profile: the settings of its rules. `docs/profiles.md` explains each setting."""

from datetime import date, time
from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Literal, dataclass_transform

from msgspec import Meta, Struct, field
from msgspec.structs import replace

from engine.model.firms import Member
from engine.model.orders import OrderType, TimeInForce
from engine.model.reference.instruments import Instrument
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType

Positive = Annotated[int, Meta(gt=0)]
Count = Annotated[int, Meta(ge=0)]
Name = Annotated[str, Meta(min_length=1, max_length=24)]
Timetable = dict[time, Session]
"""The session that starts at each time of day."""
ClosingSource = Literal["uncrossing", "vwap", "mid", "last"]


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    """The base of every table in a settings file, in which an unknown key is an error."""


class Tolerance(Settings):
    """How far a price may move from each breaker's reference price, in percent."""

    static: Decimal
    dynamic: Decimal


class Schedule(Settings):
    """A segment's timetable for each kind of trading day."""

    normal: Timetable
    early_close: Timetable | None = None
    close_out: Timetable | None = None


class ReserveSizeRule(Settings):
    """How a segment's minimum reserve size follows from an instrument's average daily volume."""

    percent_of_adv: Positive
    at_least: Count = 0
    most_value_cents: Positive | None = None


class Segment(Settings):
    """The rules that a group of instruments share."""

    name: str
    market: str
    schedule: str
    closing_price: tuple[ClosingSource, ...]
    """The sources of the closing price, in order of preference."""
    tolerances: dict[Session, Tolerance] = field(default_factory=dict)
    mrs: ReserveSizeRule | None = None
    order_types: tuple[OrderType, ...] = tuple(OrderType)
    times_in_force: tuple[TimeInForce, ...] = tuple(
        tif for tif in TimeInForce if tif is not TimeInForce.SESSION
    )
    ticks: dict[Count, Positive] = field(default_factory=dict)
    """The tick size from each price upwards, in cents. If given, it overrides an instrument's tick.
    """
    price_limits: dict[Count, Annotated[int, Meta(gt=0, lt=100)]] = field(default_factory=dict)
    """The daily price limit, in percent of the previous close, for a close above each price."""
    session_names: dict[Session, tuple[Name, Name]] = field(default_factory=dict)
    """The full name and the short name that the desks show for a session."""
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
    """The dates whose kind of day is given outright, whatever the other settings say."""


class Limits(Settings):
    """The largest values that the exchange accepts."""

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
    """The unit in which prices are quoted. A setting whose name has "cents" is in this unit."""

    name: Name = "cents"
    short: Name = "c"
    decimals: Annotated[int, Meta(ge=0, le=4)] = 2
    """The unit's decimal places in the currency: 2 for cents of a rand, and 0 for rupiah."""
    code: Annotated[str, Meta(pattern=r"\A[A-Z]{3,4}\Z")] = "ZAC"
    lots: bool = False
    """Whether the desks count orders in lots."""
    lot: Positive = 1
    """The lot size of an instrument for which the published list gives none."""


class TradingLimits(Settings):
    """The trading limit that a member firm or a crowd firm starts with, in the unit of prices."""

    members: Annotated[int, Meta(ge=0, lt=10**15)] | None = None
    crowd: Annotated[int, Meta(ge=0, lt=10**15)] | None = None


class Files(Settings):
    """The files from which a new market is made. Each is beside the profile, or else built in."""

    instruments: str = "jse-instruments.csv"
    firms: str = "firms.toml"
    crowd: str = "crowd.toml"


class Durations(Settings):
    """The longest life of a GTC or GTD order, and of an EHL order."""

    longest_days: Annotated[int, Meta(gt=0, le=3_650)] = 90
    ehl_seconds: Positive = 2


class Ratings(Settings):
    """The thresholds from which exchange market sizes and liquidity ratings are derived."""

    ems_divisor: Positive = 20
    trading_days_a_month: Positive = 21
    first_value_cents: Positive = 10_000_000_000
    first_days_percent: Count = 75
    second_value_cents: Positive = 3_000_000_000
    second_days_percent: Count = 33
    always_first: tuple[str, ...] = ("DB", "KR", "PS", "ETF")
    always_third: tuple[str, ...] = ("WR", "IP", "NL", "ETN")


class ReportType(Settings):
    """The rules of one type of off-book trade."""

    name: str
    model: Literal["single", "dual", "both"]
    """Whether one member reports both sides, two members report one each, or either is allowed."""
    published: bool = True
    counted: bool = True
    """Whether the trade counts in the off-book statistics."""
    markets: tuple[str, ...] = ()
    principal: bool = False
    """Whether one side must act as principal."""
    least_ems: Count = 0
    """The smallest size, as a multiple of the exchange market size."""
    contra: bool = False
    """Whether the trade reverses one of the previous trading day."""
    matches_in: tuple[Session, ...] = ()
    """The sessions in which a confirmed deal becomes a trade. If none is listed, any session does.
    """


class ReportingRules(Settings):
    starts: time = time(8)
    types: dict[TradeType, ReportType] = field(default_factory=dict)
    advertisements: bool = False


class LayeringThresholds(Settings):
    """When a firm's withdrawn orders, with its trades on the other side, are layering."""

    life_seconds: Positive = 900
    pull_seconds: Positive = 30
    within_bp: Positive = 300
    filled_percent: Positive = 35
    other_side_percent: Positive = 50
    depth_percent: Positive = 50
    adv_bp: Positive = 100
    usual_trades: Positive = 5


class MarkingThresholds(Settings):
    """When a firm's effect on the closing price is marking the close."""

    late_seconds: Positive = 120
    move_bp: Positive = 30
    usual_move_percent: Positive = 150
    volume_percent: Positive = 25
    adv_bp: Positive = 1_500


class WashThresholds(Settings):
    """When trades that leave their parties' positions as they were are wash trading."""

    seconds: Positive = 3_600
    trades: Positive = 3
    adv_bp: Positive = 100
    matched_seconds: Positive = 120
    net_percent: Positive = 20


class RampingThresholds(Settings):
    """When a firm's run of aggressive orders is ramping."""

    seconds: Positive = 2_700
    steps: Positive = 3
    move_bp: Positive = 50
    usual_move_percent: Positive = 200
    volume_percent: Positive = 65
    adv_bp: Positive = 300
    usual_trades: Positive = 10


class RunawayThresholds(Settings):
    """When a firm's burst of orders is a runaway."""

    orders: Positive = 50
    seconds: Positive = 120
    share_percent: Positive = 50
    quoting_times: Positive = 100


class AlertThresholds(Settings):
    """What raises an alert. `docs/surveillance.md` explains the five tables."""

    move_percent: Positive = 5
    order_ems: Positive = 10
    order_price_percent: Positive = 10
    rejects: Positive = 10
    reject_seconds: Positive = 10
    layering: LayeringThresholds = LayeringThresholds()
    marking_the_close: MarkingThresholds = MarkingThresholds()
    wash_trading: WashThresholds = WashThresholds()
    ramping: RampingThresholds = RampingThresholds()
    runaway: RunawayThresholds = RunawayThresholds()


SECTOR_TITLES = {
    "A": "Energy",
    "B": "Basic Materials",
    "C": "Industrials",
    "D": "Consumer Non-Cyclicals",
    "E": "Consumer Cyclicals",
    "F": "Healthcare",
    "G": "Financials",
    "H": "Properties & Real Estate",
    "I": "Technology",
    "J": "Infrastructures",
    "K": "Transportation & Logistic",
}
"""The sectors of the IDX's classification, IDX-IC, by their letters."""


class IndexRules(Settings):
    """The names of the market's indices, and the value from which each starts."""

    name: str = "All Share"
    """The name of the main index."""
    base: Positive = 1_000
    sectors: dict[str, str] = field(default_factory=SECTOR_TITLES.copy)
    """The title of each sector code. A sector that is not here is its own title."""

    def title_of(self, sector: str) -> str:
        return self.sectors.get(sector) or self.sectors.get(sector.upper(), sector)

    def code_of(self, title: str, default: str) -> str:
        """Return the code of the sector that has this title, in any letter case."""
        codes = (code for code, own in self.sectors.items() if own.casefold() == title.casefold())
        return next(codes, default)


class BreakerLevel(Settings):
    """A fall of the main index from its previous close, beyond which the whole market halts."""

    fall_percent: Decimal
    halt_seconds: Positive | None = None
    """How long the halt lasts, or None if it lasts for the rest of the day."""


class MarketBreaker(Settings):
    """The market-wide circuit breaker."""

    enabled: bool = False
    levels: tuple[BreakerLevel, ...] = ()


class NoCancellationRange(Settings):
    """How far from its reference price a trade stands, even if an error caused it."""

    percent: Annotated[int, Meta(gt=0, lt=100)] = 5
    percent_of_breaker: Annotated[int, Meta(gt=0, le=1_000)] = 25
    """The widest range in a segment with a dynamic breaker, in percent of that tolerance."""
    ticks: Annotated[int, Meta(ge=0, le=1_000)] = 3
    """The narrowest range, in ticks on each side."""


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
    index: IndexRules = field(default_factory=IndexRules)
    market_breaker: MarketBreaker = MarketBreaker()
    no_cancellation: NoCancellationRange = NoCancellationRange()

    @property
    def markets(self) -> list[str]:
        return list(dict.fromkeys(segment.market for segment in self.segments.values()))

    @property
    def has_breakers(self) -> bool:
        return any(segment.tolerances for segment in self.segments.values())

    @property
    def breaker_levels(self) -> list[BreakerLevel]:
        """The market-wide breaker's levels from the smallest fall, or none if it is off."""
        levels = self.market_breaker.levels if self.market_breaker.enabled else ()
        return sorted(levels, key=lambda level: level.fall_percent)

    def with_market_breaker(self, enabled: bool) -> "Profile":
        """Return this profile with its market-wide breaker switched on or off."""
        return replace(self, market_breaker=replace(self.market_breaker, enabled=enabled))


class MarketDefinition(Struct, frozen=True):
    """Everything about a market that is fixed when it is made."""

    profile: Profile
    instruments: tuple[Instrument, ...]
    members: tuple[Member, ...]
    own_companies: bool = False
    """Whether the companies are a user's own, and so may be real."""

    @property
    def simulated(self) -> frozenset[str]:
        """The names of the crowd's firms."""
        return frozenset(member.firm for member in self.members if member.simulated)
