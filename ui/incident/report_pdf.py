"""An incident's report as a PDF. The desk and `sandown report` both write it from here."""

from collections.abc import Mapping

from engine.model.descriptions.terms import ids_text
from engine.model.ids import order_id, trade_id
from engine.model.listing import Listing
from engine.model.operations.alert_reviews import CONCLUSION_TITLES
from engine.model.prices import readable
from engine.model.reference.profile import Profile
from engine.model.times import Instant, clock_text, date_of, local, moment_text
from gateways.api.alerts import KIND_TITLES, PATTERN_KINDS, Alert, AlertNote
from gateways.api.desk import UnansweredError
from gateways.api.incidents import Incident, NamedOrder, RevisedTrade, alert_name, is_notable
from gateways.api.replay import ReplayDesk
from ui.chart.figure import paint_whole
from ui.incident.chart import legend, scene_of
from ui.kit.pdf import PAPER_THEME, PdfReport
from ui.market.units import Units
from ui.replay.episode import Episode, read_episode
from ui.replay.picture import paint_picture
from ui.replay.target import alert_target
from ui.replay.wording import legend_text

SIMULATION = "This market is a simulation, made by Sandown. Nothing here took place on an exchange."
FOOTNOTE = "A simulated market"
MAX_NOTES = 10
"""The most steps of one alert's review that a report gives."""

_CHART_HEIGHT = 260
_MAX_ACCOUNT_LINES = 80


def file_name(incident: Incident) -> str:
    subject = "".join(filter(str.isalnum, incident.symbol)) or "market"
    return f"incident-{local(incident.since):%Y-%m-%d-%H%M}-{subject}.pdf"


def signed(author: str, reason: str) -> str:
    return ": ".join(filter(None, (author, one_line(reason))))


def one_line(text: str) -> str:
    return " ".join(text.split())


async def report_pdf(
    incident: Incident, past: ReplayDesk, profile: Profile, listings: Mapping[str, Listing]
) -> bytes:
    """Returns the file. `past` supplies the picture of the book for the gravest pattern."""
    pattern = next((x for x in incident.alerts if x.symbol and x.kind in PATTERN_KINDS), None)
    left_out = incident.left_out
    episode = None
    try:
        episode = pattern and await read_episode(past, alert_target(pattern))
    except UnansweredError as error:
        left_out = [*left_out, f"There is no picture of the book. {error}"]
    units = Units(profile, listings.values())
    subject = f"{incident.symbol}, {incident.name}" if incident.symbol else "the market"
    day = local(incident.since)
    pdf = PdfReport(f"Incident report: {subject}", FOOTNOTE)
    pdf.paragraph(
        f"{day:%A} {day.day} {day:%B %Y}, from {clock_text(incident.since)} to "
        f"{clock_text(incident.until)} ({profile.timezone}).",
    )
    pdf.note(f"{SIMULATION} Written at {moment_text(incident.as_of)}, market time.")
    summary = incident.summary
    for title, sentences in (
        ("What happened", summary.happened),
        ("When it was seen", summary.seen),
        ("What was done", summary.done),
    ):
        pdf.heading(title)
        for sentence in sentences:
            pdf.paragraph(one_line(sentence))
    if account := incident.account:
        pdf.heading("The controller's account")
        pdf.paragraph(one_line(account) if account.count("\n") > _MAX_ACCOUNT_LINES else account)
        if incident.author:
            pdf.note(f"By {incident.author}")
    _add_chart(pdf, incident, listings[incident.symbol or next(iter(listings))], units)
    if pattern and episode:
        _add_picture(pdf, pattern, episode, listings[pattern.symbol], units)
    _add_timeline(pdf, incident)
    _add_revisions(pdf, incident, units)
    _add_alerts(pdf, incident)
    _add_orders(pdf, incident, units)
    _add_firms(pdf, incident, units, profile.currency)
    if left_out:
        pdf.heading("What this report leaves out")
        for sentence in left_out:
            pdf.paragraph(sentence)
    return pdf.to_bytes()


def _add_chart(pdf: PdfReport, incident: Incident, listing: Listing, units: Units) -> None:
    if not incident.bars:
        return
    scene = scene_of(incident, listing, units)
    pdf.heading("The price" if incident.symbol else "The index")
    pdf.plot(_CHART_HEIGHT, lambda painter, room: paint_whole(painter, room, scene, PAPER_THEME))
    pdf.note(legend(incident, scene, units))


def _add_picture(
    pdf: PdfReport, alert: Alert, episode: Episode, listing: Listing, units: Units
) -> None:
    pdf.heading(f"The book of {alert.symbol} around {alert_name(alert)}")
    pdf.plot(
        _CHART_HEIGHT,
        lambda painter, room: paint_picture(painter, room, episode, listing, units, PAPER_THEME),
    )
    pdf.note(legend_text(alert.firm))


def _add_timeline(pdf: PdfReport, incident: Incident) -> None:
    pdf.heading("Timeline")
    rows = [
        (clock_text(x.at), x.kind.capitalize(), one_line(x.text), signed(x.author, x.reason))
        for x in incident.timeline
    ]
    if rows:
        pdf.table(("Time", "Kind", "What", "Who and why"), rows, widths=(9, 9, 55, 27))
    else:
        pdf.paragraph("The period had no change of session, breaker, alert, action or notice.")


def _add_revisions(pdf: PdfReport, incident: Incident, units: Units) -> None:
    pdf.heading("Trades cancelled or corrected")
    if not incident.revisions:
        pdf.paragraph("None.")
        return

    def row(revision: RevisedTrade) -> list[str]:
        trade, now = revision.original, revision.revised
        terms = f"{units.size_in_words(now.symbol, now.size)} at {readable(now.price)}"
        return [
            trade_id(trade.id),
            clock_text(trade.at),
            trade.symbol,
            units.size(trade.symbol, trade.size),
            readable(trade.price),
            trade.buyer.owner.firm,
            trade.seller.owner.firm,
            f"Corrected to {terms}" if now.live else "Cancelled",
        ]

    titles = "Trade", "Made", "Symbol", units.size_title, "Original price", "Buyer", "Seller", "Now"
    decisions: dict[tuple[Instant, str], list[RevisedTrade]] = {}
    for one in incident.revisions:
        decisions.setdefault((one.at, signed(one.author, one.reason)), []).append(one)
    for (at, signature), revisions in sorted(decisions.items()):
        pdf.subheading(f"At {clock_text(at)}")
        pdf.paragraph(f"By {signature or 'agreement of the parties'}")
        widths = 14, 10, 10, 9, 13, 14, 13, 17
        pdf.table(titles, list(map(row, revisions)), numbers=(3, 4), widths=widths)


def _add_alerts(pdf: PdfReport, incident: Incident) -> None:
    pdf.heading("Alerts, evidence and findings")
    routine = [one for one in incident.alerts if not is_notable(one)]
    for alert in incident.alerts:
        if alert not in routine:
            _add_alert(pdf, alert)
    if routine:
        pdf.subheading("Routine alerts")
        rows = [
            (str(x.id or ""), clock_text(x.at), KIND_TITLES[x.kind], x.symbol, one_line(x.text))
            for x in routine
        ]
        pdf.table(("Alert", "Time", "Kind", "Symbol", "What"), rows, widths=(8, 10, 15, 10, 57))
    if not incident.alerts:
        pdf.paragraph("None.")


def _add_alert(pdf: PdfReport, alert: Alert) -> None:
    where = f" in {alert.symbol}" if alert.symbol else ""
    pdf.subheading(f"{alert_name(alert).capitalize()}: {KIND_TITLES[alert.kind]}{where}")
    pdf.paragraph(one_line(alert.text))
    period = " to ".join(dict.fromkeys(map(clock_text, alert.period)))
    finding = CONCLUSION_TITLES[alert.conclusion].lower() if alert.conclusion else "none yet"
    trades = [trade_id(number) for number in alert.trades or filter(None, [alert.trade])]
    facts = [
        f"{alert.severity.capitalize()} severity",
        alert.firm and f"Firm {alert.firm}",
        period,
        alert.status.capitalize(),
        f"Finding: {finding}",
        f"Trades {ids_text(trades, 'trade', 12)}" if trades else "",
    ]
    pdf.note("  ·  ".join(filter(None, facts)))
    if alert.evidence:
        rows = [(one.label, one.value_text, one.threshold_text) for one in alert.evidence]
        pdf.table(("Evidence", "Measured", "Threshold"), rows, numbers=(1, 2), widths=(60, 20, 20))
    if alert.notes:
        reviews = [_review_row(note, alert) for note in alert.notes[-MAX_NOTES:]]
        pdf.table(("Reviewed", "By", "Step", "Note"), reviews, widths=(12, 17, 24, 47))
    if len(alert.notes) > MAX_NOTES:
        pdf.note(f"These are the last {MAX_NOTES} of {len(alert.notes):,} steps of the review.")


def _review_row(note: AlertNote, alert: Alert) -> tuple[str, ...]:
    same_day = date_of(note.at) == date_of(alert.at)
    step = note.status.capitalize() if note.status else "Note"
    finding = f": {CONCLUSION_TITLES[note.conclusion].lower()}" if note.conclusion else ""
    when = clock_text(note.at) if same_day else moment_text(note.at)
    return when, note.author, step + finding, one_line(note.text)


def _add_orders(pdf: PdfReport, incident: Incident, units: Units) -> None:
    def row(named: NamedOrder) -> list[str]:
        order, latest = named.entered, named.latest
        ended = f"{latest.status.replace('_', ' ').capitalize()}"
        return [
            order_id(order.id),
            clock_text(order.entered_at, "milliseconds"),
            order.owner.firm,
            f"{order.side.capitalize()} {order.symbol}",
            units.size(order.symbol, order.entered_size),
            readable(order.price) if order.price else "Market",
            units.size(order.symbol, latest.filled),
            "Open" if latest.live else f"{ended} {clock_text(named.changed_at, 'milliseconds')}",
        ]

    if incident.orders:
        pdf.heading("The orders behind the alerts and breakers")
        titles = "Order", "Entered", "Firm", "Side", units.size_title, "Price", "Filled", "Outcome"
        rows = [row(one) for one in sorted(incident.orders, key=lambda one: one.entered.id)]
        pdf.table(titles, rows, numbers=(4, 5, 6), widths=(15, 13, 11, 10, 9, 8, 9, 25))


def _add_firms(pdf: PdfReport, incident: Incident, units: Units, currency: str) -> None:
    pdf.heading("Firms")
    if not incident.firms:
        pdf.paragraph("No firm traded, and no alert names one.")
        return
    counted_in = units.counted_in if incident.symbol else "shares"
    pdf.note(f"The period's trades as they were made, on and off the book, in {counted_in}.")
    rows = [
        (
            one.firm,
            one.name,
            f"{one.alerts or ''}",
            f"{one.trades:,}",
            units.size(incident.symbol, one.bought),
            units.size(incident.symbol, one.sold),
            units.amount.text(one.turnover),
            f"{one.revised:,}" if one.revised else "",
        )
        for one in incident.firms
    ]
    titles = "Firm", "Name", "Alerts", "Trades", "Bought", "Sold", f"Value, {currency}", "Revised"
    pdf.table(titles, rows, numbers=range(2, 8), widths=(11, 21, 6, 8, 13, 13, 20, 8))
