"""A review as a PDF to read, and as the rows of a CSV file to calculate with."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from engine.model.ids import parent_id
from engine.model.prices import Price, as_decimal
from engine.model.times import Instant, local
from gateways.api.costs import Cost, Part, Review
from ui.chart.figure import paint_whole
from ui.kit.pdf import PAPER_THEME, PdfReport, paper_font
from ui.market.view import MarketView
from ui.review import split_bars, summary
from ui.review.fills import fill_columns, legend, scene_of
from ui.review.formats import parent_title, tactic_text, verdict_tone

MAX_PDF_FILLS = 200

_CHART_HEIGHT = 310
_Cells = Mapping[str, object]
"""Some of the cells of a row of the CSV file, by their columns' titles."""


def file_name(review: Review, suffix: str) -> str:
    parent = review.costs.parent
    return f"review-{local(parent.entered_at):%Y-%m-%d}-{parent_id(parent.id)}.{suffix}"


def review_pdf(review: Review, view: MarketView) -> bytes:
    parent, units = review.costs.parent, view.units
    listing = view.listings[parent.symbol]
    firm = view.firms.get(parent.owner.firm, parent.owner.firm)

    def draw_chart(painter: QPainter, room: QRectF) -> None:
        paint_whole(painter, room, scene_of(review, listing, units), PAPER_THEME)

    def draw_split(painter: QPainter, room: QRectF) -> None:
        painter.setFont(paper_font(12))
        split_bars.paint_split(painter, room, review, units, PAPER_THEME)

    pdf = PdfReport(f"Review: {parent_title(parent, units)}")
    pdf.note(f"{listing.instrument.name}  ·  {firm}  ·  A simulated market")
    pdf.note(summary.terms(review))
    if parent.instruction:
        pdf.note(f"The client's instruction: {parent.instruction}")
    pdf.heading(review.verdict, verdict_tone(review))
    captions, values, details, _ = zip(*summary.figures(review, units), strict=True)
    pdf.table(captions, [values, details])
    pdf.plot(_CHART_HEIGHT, draw_chart)
    entries = [text for text, _ in legend(parent)]
    pdf.note("     ".join([*entries, f"One-minute candles, in {units.name}"]))
    pdf.heading("Where the cost came from")
    pdf.note("Against the arrival price. A gain has a minus sign.")
    pdf.drawing(split_bars.HEIGHT, draw_split)
    for finding in review.findings:
        pdf.paragraph(finding.text, lead=f"{finding.title}.")
    pdf.heading("Method", new_page=True)
    pdf.paragraph(summary.METHOD)
    for part in Part:
        pdf.paragraph(part.method, lead=f"{part.caption}.")
    pdf.paragraph(summary.INTERVAL)
    _add_fills(pdf, review, view)
    return pdf.to_bytes()


def _add_fills(pdf: PdfReport, review: Review, view: MarketView) -> None:
    if not review.fills:
        return
    columns = fill_columns(review.costs.parent.symbol, view.units)
    pdf.heading("Fills")
    if len(review.fills) > MAX_PDF_FILLS:
        pdf.note(f"The first {MAX_PDF_FILLS} of {len(review.fills):,}. The CSV file has them all.")
    pdf.table(
        [column.title for column in columns],
        [[column.text(fill) for column in columns] for fill in review.fills[:MAX_PDF_FILLS]],
        numbers=[number for number, column in enumerate(columns) if column.number],
    )


def review_rows(review: Review, view: MarketView) -> list[list[object]]:
    """Returns one table, whose first column says whether a row is a term, a cost or a fill."""
    columns = fill_columns(review.costs.parent.symbol, view.units)
    fills: list[_Cells] = [
        {"Section": "Fill"}
        | {column.title: column.exported(fill) for column in columns}
        | {"Time": _time(fill.at)}
        for fill in review.fills
    ]
    cost = f"Cost {view.profile.currency}"
    titles = ["Section", "Item", *(column.title for column in columns), cost, "Cost bp", "Text"]
    rows: list[_Cells] = [*_summary_rows(review, view, cost), *fills]
    return [list(titles), *([row.get(title) for title in titles] for row in rows)]


def _summary_rows(review: Review, view: MarketView, cost_title: str) -> Iterator[_Cells]:
    costs, units = review.costs, view.units
    parent = costs.parent

    def size(shares: int) -> dict[str, object]:
        return {units.size_title: units.size_value(parent.symbol, shares)}

    def price(value: Price | None) -> dict[str, object]:
        return {"Price": None if value is None else as_decimal(value)}

    def cost(value: Cost | None) -> dict[str, object]:
        if value is None:
            return {}
        points = Decimal(round(value.bp * 100)).scaleb(-2)
        return {cost_title: units.amount.value(value.money), "Cost bp": points}

    sections: dict[str, Mapping[str, _Cells]] = {
        "Order": {
            "ID": {"Text": parent_id(parent.id)},
            "Symbol": {"Text": parent.symbol},
            "Side": {"Text": parent.side},
            "Account": {"Text": parent.account},
            "Status": {"Text": parent.status},
            "Worked": {"Text": tactic_text(parent.tactic)},
            "Benchmark": {"Text": parent.benchmark},
            "Instruction": {"Text": parent.instruction},
            "Size and limit": size(parent.size) | price(parent.limit),
            "Arrival": {"Time": _time(parent.entered_at)} | price(parent.arrival),
            "End and last price": {"Time": _time(parent.ended_at or review.as_of)}
            | price(costs.last),
            "Done and average": size(parent.filled) | price(parent.average),
            "Left": size(parent.left),
            "Interval volume and VWAP": size(costs.market_volume) | price(costs.interval_vwap),
        },
        "Cost": {
            "Against arrival": cost(costs.against_arrival),
            "Against VWAP": cost(costs.against_vwap),
            "Shortfall": cost(costs.shortfall),
        },
        "Split": {part.caption: cost(review.split[part]) | {"Text": part.method} for part in Part},
        "Finding": {"Verdict": {"Text": review.verdict}}
        | {finding.title: {"Text": finding.text} for finding in review.findings},
    }
    for section, items in sections.items():
        for item, cells in items.items():
            yield {"Section": section, "Item": item, **cells}


def _time(at: Instant) -> str:
    return local(at).isoformat(" ", "milliseconds")
