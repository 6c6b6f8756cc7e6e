"""A trainee's handout on sessions and circuit breakers. Its figures are the profile's own."""

from collections.abc import Iterable
from datetime import time
from decimal import Decimal
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from engine.model.descriptions.sessions import purpose_of, segment_session_names
from engine.model.reference.profile import Profile, Segment, Timetable, Tolerance
from engine.model.sessions import Session
from engine.model.wording import count, listed
from ui.kit.pdf import PAPER_THEME, PdfReport, paper_font
from ui.kit.theme import theme

_EXAMPLE_PRICE = 10_000
_EXERCISE = (10_020, 300, 400), (10_010, 400, 300), (10_000, 200, 400), (9_990, 500, 300)
"""The book that a trainee uncrosses by hand: each price, with the size bid and offered there."""
_WRITING_ROOM = " \n \n "
_colour = partial(theme.colour, name=PAPER_THEME)


def handout_of(profile: Profile) -> PdfReport:
    report = PdfReport(f"Sessions and circuit breakers: {profile.name}", "Sandown")
    report.note(
        f"Times are local ({profile.timezone}), and prices are in {profile.units.name}. These are "
        "the simulator's rules, and some are assumed. The exchange's rule book prevails."
    )
    _add_day(report, profile)
    _add_auctions(report, profile)
    _add_breakers(report, profile)
    _add_price_limits(report, profile)
    _add_halts(report, profile)
    _add_worksheet(report)
    return report


def _add_day(report: PdfReport, profile: Profile) -> None:
    """Explains the first segment's normal day, and draws that of every other schedule."""
    by_schedule: dict[str, list[str]] = {}
    for code, segment in profile.segments.items():
        by_schedule.setdefault(segment.schedule, []).append(code)
    main, *others = by_schedule.values()
    segment = profile.segments[main[0]]
    slots = _slots(profile.schedules[segment.schedule].normal)
    report.heading(f"The trading day in {listed(main)}")
    report.drawing(48, partial(_draw_day, segment, slots))
    rows = [
        (f"{_clock(start)}–{_clock(end)}", _name(segment, session), purpose_of(session))
        for start, end, session in slots
    ]
    report.table(("Time", "Session", "What happens"), rows, widths=(16, 27, 57))
    for codes in others:
        segment = profile.segments[codes[0]]
        report.subheading(listed([f"{code} ({profile.segments[code].name})" for code in codes]))
        own = _slots(profile.schedules[segment.schedule].normal)
        report.drawing(48, partial(_draw_day, segment, own))


def _add_auctions(report: PdfReport, profile: Profile) -> None:
    auctions, segment = profile.auctions, next(iter(profile.segments.values()))
    report.heading("How an auction finds its price")
    report.paragraph(
        "At each price, demand is all that is bid at that price or above, and supply is all that "
        "is offered at it or below. The smaller is the volume, and the difference is the surplus. "
        "Each step below is needed only if the one before leaves more than one price."
    )
    for lead, text in (
        ("1. Volume.", "Take the price at which most would trade."),
        ("2. Surplus.", "Take the price that leaves least over."),
        (
            "3. Pressure.",
            "Take the highest if buyers are left over, and the lowest if sellers are.",
        ),
        ("4. Reference.", "Take the price nearest to the last trade, or else the previous close."),
    ):
        report.paragraph(text, lead=lead)
    report.subheading("Try it: at what price does this book uncross, and which step decides?")
    report.table(
        ("Price", "Bid", "Offered", "Demand", "Supply", "Volume", "Surplus"),
        [(*(f"{number:,}" for number in row), "", "", "", "") for row in _EXERCISE],
        numbers=range(7),
    )
    report.subheading("When a call ends")
    if auctions.market_order_extensions:
        report.paragraph(
            "If market orders would be left unfilled, the call is extended by "
            f"{_length(auctions.market_order_extension_seconds)}, "
            f"{_times(auctions.market_order_extensions)} at most.",
            lead="Market order extension.",
        )
    monitored = [
        f"{_name(segment, session).lower()} {_times(number)}"
        for session, number in auctions.price_monitoring_extensions.items()
        if number
    ]
    if monitored and profile.has_breakers:
        report.paragraph(
            "If the price has reached the call's tolerances, the call is extended by "
            f"{_length(auctions.price_monitoring_seconds)}. At most: {listed(monitored)}.",
            lead="Price monitoring extension.",
        )
    if auctions.random_end_seconds:
        report.paragraph(
            f"The call uncrosses up to {_length(auctions.random_end_seconds)} after its end, so "
            "that nobody can be sure of having the last word.",
            lead="Random end.",
        )
    else:
        report.paragraph("A call has no random end. It uncrosses at the time that is published.")


def _add_breakers(report: PdfReport, profile: Profile) -> None:
    guarded = {code: segment for code, segment in profile.segments.items() if segment.tolerances}
    if not guarded:
        return
    report.heading("Circuit breakers")
    report.paragraph(
        "A trade that would reach a breaker does not happen. A volatility auction of "
        f"{_length(profile.auctions.volatility_seconds)} starts in its place. Earlier fills stand, "
        "the rest of a limit order joins the call, and the rest of a market order expires."
    )
    report.paragraph("It is measured from the last trade before the order.", lead="Dynamic.")
    report.paragraph(
        "It is measured from the last auction's price, or else the previous close.", lead="Static."
    )
    first_code, first = next(iter(guarded.items()))
    if tolerance := first.tolerances.get(Session.CONTINUOUS):
        report.drawing(64, partial(_draw_bands, tolerance))
        report.note(
            f"Continuous trading in {first_code}, with both references at {_EXAMPLE_PRICE:,}."
        )
    rows = [
        (
            f"{code} {segment.name}",
            listed([_name(segment, session).lower() for session in sessions]).capitalize(),
            _percent(tolerance.static),
            _percent(tolerance.dynamic),
        )
        for code, segment in guarded.items()
        for tolerance, sessions in _by_tolerance(segment).items()
    ]
    report.table(("Segment", "Sessions", "Static", "Dynamic"), rows, (2, 3), (24, 56, 10, 10))
    if unguarded := [code for code in profile.segments if code not in guarded]:
        report.note(f"There are no circuit breakers in {listed(unguarded)}.")


def _add_price_limits(report: PdfReport, profile: Profile) -> None:
    """Adds the price limits and tick sizes, once for all the segments that share them."""
    alike: dict[tuple[object, ...], list[str]] = {}
    for code, segment in profile.segments.items():
        if segment.price_limits or segment.ticks:
            key = tuple(segment.price_limits.items()), tuple(segment.ticks.items())
            alike.setdefault(key, []).append(code)
    for number, codes in enumerate(alike.values()):
        segment = profile.segments[codes[0]]
        title = f"The prices that an order may have in {listed(codes)}"
        report.heading(title, new_page=number == 0 and not profile.has_breakers)
        if profile.units.lots:
            report.paragraph(f"Orders are in lots, usually of {count(profile.units.lot, 'share')}.")
        if limits := sorted(segment.price_limits.items()):
            report.paragraph(
                "An order that is priced further than this from the previous close is rejected. "
                "Trading goes on.",
                lead="Auto-rejection.",
            )
            rows = [(f"{price:,}", f"{percent}%") for price, percent in limits]
            report.table(("Previous close above", "Limit, either way"), rows, widths=(30, 70))
        if ticks := sorted(segment.ticks.items()):
            rows = [(f"{price:,}", f"{tick:,}") for price, tick in ticks]
            report.table(("Price from", "Tick size"), rows, widths=(30, 70))


def _add_halts(report: PdfReport, profile: Profile) -> None:
    report.heading("Halts")
    report.paragraph(
        "Market Operations can stop an instrument, a segment or the market. Trading starts again "
        f"with a re-opening call of {_length(profile.auctions.reopening_seconds)}."
    )
    report.paragraph(purpose_of(Session.HALT), lead="Halt.")
    report.paragraph(purpose_of(Session.PAUSE), lead="Pause.")
    if levels := profile.with_market_breaker(True).breaker_levels:
        report.subheading("The market-wide breaker")
        rows = [
            (
                _percent(level.fall_percent),
                _length(level.halt_seconds) if level.halt_seconds else "The rest of the day",
            )
            for level in levels
        ]
        titles = f"The {profile.index.name} falls by more than", "Every instrument is halted for"
        report.table(titles, rows, widths=(40, 60))
        report.note("A fall is measured from the previous close, and each level acts once a day.")


def _add_worksheet(report: PdfReport) -> None:
    report.heading("What if? The same shock, under other rules")
    report.paragraph("Predict each run before you see it. Who gains from each rule, and who loses?")
    report.table(
        ("Run", "Static", "Dynamic", "Call length", "You predict", "What happened"),
        [(run, *[_WRITING_ROOM] * 5) for run in "1234"],
        widths=(6, 10, 11, 13, 30, 30),
    )


def _slots(timetable: Timetable) -> list[tuple[time, time, Session]]:
    """Returns the start, the end and the session of each part of a day that is not closed."""
    return [
        (start, end, timetable[start])
        for start, end in pairwise(sorted(timetable))
        if timetable[start] is not Session.CLOSED
    ]


def _by_tolerance(segment: Segment) -> dict[Tolerance, list[Session]]:
    sessions: dict[Tolerance, list[Session]] = {}
    for session, tolerance in segment.tolerances.items():
        sessions.setdefault(tolerance, []).append(session)
    return sessions


def _draw_day(
    segment: Segment, slots: Iterable[tuple[time, time, Session]], painter: QPainter, room: QRectF
) -> None:
    """Draws a day's sessions as a ribbon. A short session is drawn wide enough for its name."""
    weights = {slot: min(max(_minutes(slot[1]) - _minutes(slot[0]), 40), 130) for slot in slots}
    left, total = room.left(), sum(weights.values())
    for (start, _, session), weight in weights.items():
        box = QRectF(left, room.top(), room.width() * weight / total - 2, 26)
        painter.fillRect(box, _colour(session, 50))
        painter.setPen(_colour("text"))
        painter.setFont(paper_font(9, bold=True))
        painter.drawText(
            box, Qt.AlignmentFlag.AlignCenter, segment_session_names(segment, session)[1]
        )
        painter.setPen(_colour("muted"))
        painter.setFont(paper_font(9))
        painter.drawText(QPointF(left, box.bottom() + 12), _clock(start))
        left = box.right() + 2


def _draw_bands(tolerance: Tolerance, painter: QPainter, room: QRectF) -> None:
    """Draws both breakers on a line of prices, either side of the reference."""
    reach = (room.width() / 2 - 50) / float(max(tolerance.static, tolerance.dynamic))
    middle = room.center()
    marks = [("Reference", "text", Decimal(0))]
    for name, percent in ("static", tolerance.static), ("dynamic", tolerance.dynamic):
        half = float(percent) * reach
        band = QRectF(middle.x() - half, middle.y() - 8, 2 * half, 16)
        painter.fillRect(band, _colour(f"{name}_band", 30))
        marks += [
            (f"{name.title()} {sign}{_percent(percent)}", f"{name}_band", way * percent)
            for sign, way in (("−", -1), ("+", 1))
        ]
    painter.setFont(paper_font())
    for title, tone, percent in marks:
        x = middle.x() + float(percent) * reach
        painter.setPen(QPen(_colour(tone), 1.5))
        painter.drawLine(QPointF(x, middle.y() - 11), QPointF(x, middle.y() + 11))
        price = f"{_EXAMPLE_PRICE * (100 + percent) / 100:,.0f}"
        for text, top in (title, room.top()), (price, room.bottom() - 18):
            painter.drawText(QRectF(x - 50, top, 100, 18), Qt.AlignmentFlag.AlignCenter, text)


def _name(segment: Segment, session: Session) -> str:
    return segment_session_names(segment, session)[0]


def _minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def _clock(clock: time) -> str:
    return clock.isoformat("seconds" if clock.second else "minutes")


def _percent(percent: Decimal) -> str:
    return f"{percent.normalize():f}%"


def _length(seconds: int) -> str:
    return count(seconds, "second") if seconds % 60 else count(seconds // 60, "minute")


def _times(number: int) -> str:
    return {1: "once", 2: "twice"}.get(number, f"{number} times")
