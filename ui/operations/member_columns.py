"""The rows and columns of the Members tab. Each trader's row has its whole firm's figures."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from engine.model.firms import Member, Participant
from gateways.api.member_activity import Dominance, FirmActivity, MemberActivity
from ui.market.units import Units
from ui.tables.columns import Column, chip_column, muted, number_column
from ui.tables.formats import COUNT, NumberFormat

OPTIONAL_COLUMNS = "Account", "Trader group", "Kind", "Amends", "Name", "Trader"
_TENTHS = NumberFormat(lambda tenths: f"{tenths / 10:,.1f}", lambda x: Decimal(x).scaleb(-1))
_SHARE = NumberFormat("{:,}%".format, unit="%")


class MemberRow(NamedTuple):
    member: Member
    suspension: Participant | None
    figures: FirmActivity | None = None
    symbol: str = ""
    rate_tenths: int | None = None
    order_percent: int | None = None
    cancel_percent: int | None = None
    volume_percent: int | None = None

    @classmethod
    def of(
        cls,
        member: Member,
        suspension: Participant | None,
        activity: MemberActivity | None,
        firm: FirmActivity | None,
    ) -> "MemberRow":
        if activity is None or firm is None:
            return cls(member, suspension)
        return cls(
            member,
            suspension,
            firm,
            activity.symbol,
            rate_tenths=round(10 * activity.order_rate(firm)),
            order_percent=_percent(activity.order_share(firm)),
            cancel_percent=_percent(firm.cancel_ratio),
            volume_percent=_percent(activity.volume_share(firm)),
        )

    @property
    def is_outlier(self) -> bool:
        return bool(self.figures and self.figures.dominance)

    def tooltip(self) -> str:
        member = self.member
        text = f"{member.name}: group {member.group}, trader {member.trader}, {member.account}."
        if figures := self.figures:
            text += (
                f"\nThe whole firm: {figures.orders:,} orders, {figures.amendments:,} amendments "
                f"and {figures.cancels:,} cancels."
            )
            if most := figures.dominance:
                text += f"\nIt sent {dominance_text(most)}."
        return text


def dominance_text(most: Dominance) -> str:
    return f"{most.orders:,} of {most.all_orders:,} orders in {most.symbol}"


def _percent(ratio: float | None) -> int | None:
    return None if ratio is None else round(100 * ratio)


def _standing(row: MemberRow) -> tuple[str, str]:
    if who := row.suspension:
        return (
            f"{'Trader' if who.trader else 'Group' if who.group else 'Firm'} suspended",
            "suspended",
        )
    return ("Outlier", "down") if row.is_outlier else ("Active", "up")


def _urgency(row: MemberRow) -> int:
    return 0 if row.is_outlier else 1 if row.suspension else 2


def _order_tone(row: MemberRow) -> str:
    return "down" if row.is_outlier else "text" if row.figures and row.figures.orders else "faint"


def _figure(of_firm: Callable[[FirmActivity], int | None]) -> Callable[[MemberRow], int | None]:
    return lambda row: of_firm(row.figures) if row.figures else None


def member_columns(units: Units) -> list[Column[MemberRow]]:
    text = Column[MemberRow]
    position = _figure(lambda x: x.position)
    return [
        text(
            "Firm",
            "HADEDA",
            lambda x: x.member.firm,
            tone=lambda x: "down" if x.is_outlier else "text",
            bold=True,
            no_elide=True,
        ),
        text("Name", "Alpha Ridge Securities", lambda x: x.member.name, stretches=True),
        text("Trader group", "HADEDAEQ", lambda x: x.member.group, no_elide=True),
        text("Trader", "00000", lambda x: x.member.trader, no_elide=True),
        text("Account", "00000000", lambda x: x.member.account, tone=muted),
        text("Kind", "Member", lambda x: "Crowd" if x.member.simulated else "Member", tone=muted),
        replace(
            chip_column("Standing", "Trader suspended", _standing),
            sort_by=_urgency,
            copied=lambda x: _standing(x)[0] if x.suspension else "Active",
        ),
        number_column("Orders", "00,000", _figure(lambda x: x.orders), COUNT, _order_tone),
        number_column("Per min", "000.0", lambda x: x.rate_tenths, _TENTHS, _order_tone),
        number_column("Of orders", "100%", lambda x: x.order_percent, _SHARE, _order_tone),
        number_column("Amends", "00,000", _figure(lambda x: x.amendments)),
        number_column("Cancel ratio", "100%", lambda x: x.cancel_percent, _SHARE),
        number_column("Of volume", "100%", lambda x: x.volume_percent, _SHARE),
        units.size_column("Position", "-0,000,000", lambda x: (x.symbol, position(x))),
        number_column(
            "Net value", "-00,000,000.00", _figure(lambda x: x.position_value), units.gain
        ),
    ]
