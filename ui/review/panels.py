"""The parts of the review's window."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QScrollArea

from engine.model.parents import Parent
from gateways.api.costs import Finding, Part, Review
from ui.chart.plot import Plot
from ui.kit.docks import Panel
from ui.kit.fitted_label import FittedLabel
from ui.kit.widgets import STRETCH, Label, column, frame, named, set_tone
from ui.market.units import Units
from ui.market.view import MarketView
from ui.review import summary
from ui.review.fills import legend, scene_of
from ui.review.formats import verdict_tone
from ui.review.split_bars import SplitBars


class FigureTile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.caption = FittedLabel("caption")
        self.value, self.detail = (Label(role=role).shrinkable() for role in ("large", "muted"))
        labels = self.caption, self.value, self.detail
        self.setLayout(column(*labels, spacing=1, margins=(12, 8, 8, 8)))

    def show_figure(self, figure: summary.Figure) -> None:
        caption = figure.caption
        self.caption.show_fullest(caption, caption.replace(summary.BENCHMARK_MARK, " ★"))
        self.value.show_text(figure.value, figure.tone)
        self.detail.setText(figure.detail)


class ChartPanel(Panel):
    def __init__(self, view: MarketView, parent: Parent) -> None:
        super().__init__()
        self._view = view
        self.plot = Plot(whole=True)
        self.tools = []
        for text, tone in legend(parent):
            entry = Label(text, "note")
            entry.setIndent(10)
            set_tone(entry, tone)
            self.tools.append(entry)
        self.setLayout(column(self.plot, margins=(8, 6, 2, 4)))

    def show_review(self, review: Review) -> None:
        listing = self._view.listings[review.costs.parent.symbol]
        self.plot.show_scene(scene_of(review, listing, self._view.units))


class FindingsPanel(Panel):
    """The verdict and the split, above the findings, which scroll if they must."""

    def __init__(self, units: Units) -> None:
        super().__init__()
        self.verdict = Label(role="large", wrap=True)
        self.split = SplitBars(units)
        self.paragraphs = _Paragraphs()
        caption = Label("Cost against arrival, by cause", "caption")
        caption.setContentsMargins(0, 6, 0, 0)
        top = column(self.verdict, caption, self.split, spacing=3, margins=(16, 12, 16, 0))
        body = column(top, named("Findings", self.paragraphs), spacing=0)
        body.setStretch(1, 1)
        self.setLayout(body)

    def show_review(self, review: Review) -> None:
        tone = verdict_tone(review)
        self.verdict.show_text(_unbroken(review.verdict), "text" if tone == "muted" else tone)
        self.split.show_review(review)
        self.paragraphs.show_findings(review.findings)


class _Paragraphs(QScrollArea):
    """Paragraphs under titles. The labels are reused, so new text keeps the reader's place."""

    def __init__(self) -> None:
        super().__init__()
        self._labels: list[tuple[Label, Label]] = []
        self._column: QBoxLayout = column(STRETCH, spacing=2, margins=(16, 2, 16, 12))
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(frame("panel", self._column))

    def show_findings(self, findings: Iterable[Finding]) -> None:
        texts = [(finding.title, _unbroken(finding.text)) for finding in findings]
        while len(self._labels) < len(texts):
            self._labels.append((Label(role="strong"), Label(role="muted", wrap=True)))
            self._labels[-1][0].setContentsMargins(0, 9, 0, 0)
            for label in self._labels[-1]:
                self._column.insertWidget(self._column.count() - 1, label)
        texts += [("", "")] * (len(self._labels) - len(texts))
        for labels, pair in zip(self._labels, texts, strict=True):
            for label, text in zip(labels, pair, strict=True):
                label.setText(text)
                label.setVisible(bool(text))


def _unbroken(text: str) -> str:
    """Keeps a number of basis points on the same line as its unit."""
    return text.replace(" bp", "\N{NO-BREAK SPACE}bp")


def method_panel() -> Panel:
    paragraphs = named("Method", _Paragraphs())
    paragraphs.show_findings(
        [
            Finding("Shortfall", summary.METHOD),
            *(Finding(part.caption, part.method) for part in Part),
            Finding("The interval", summary.INTERVAL),
        ]
    )
    panel = Panel()
    panel.setLayout(column(paragraphs))
    return panel
