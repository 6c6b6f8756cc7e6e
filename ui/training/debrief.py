"""An attempt's debrief as HTML and as a PDF. All text in HTML is escaped."""

import re
from collections.abc import Callable
from html import escape

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSize, Qt, QUrl
from PySide6.QtGui import QFont, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument

from engine.model.times import SECOND, clock_text
from gateways.api.grade_grid import SELF_REPORTED
from gateways.api.gradebook import Grade
from gateways.api.training import Attempt, Score
from gateways.api.why import Answer
from ui.kit.theme import theme
from ui.training.timeline import TimelinePainter
from ui.why.dialog import candidate_columns

STYLE_SHEET = "h2, h4, b { font-weight: 600 }"
"""Inter has no weight above 600 here, and Qt would make one by drawing the text twice."""
_PICTURE_SIZE = QSize(680, 170)


def html_of(attempt: Attempt, theme_name: str = "") -> str:
    """Returns the scores, what went wrong and the learner's actions, in a theme's colours."""

    def coloured(token: str, text: str) -> str:
        colour = theme.colour(token, name=theme_name).name()
        return f"<span style='color: {colour}'>{escape(text)}</span>"

    def score_row(score: Score) -> str:
        return _table_row(
            coloured("up", "✓") if score.met else coloured("down", "✗"),
            escape(score.title) + coloured("muted", _reaction(score)),
            f"<span style='white-space: pre'>{_earned(score)} of {score.points}</span>",
        )

    parts = [f"<table cellpadding='3'>{''.join(map(score_row, attempt.scores))}</table>"]
    for score in attempt.scores:
        if score.met:
            continue
        parts.append(f"<h4>{coloured('down', f'What went wrong: {score.title}')}</h4>")
        if score.advice:
            parts.append(f"<p>{escape(score.advice)}</p>")
        if score.why:
            parts += _why_html(score.why, coloured)
    actions = (
        _table_row(coloured("accent", str(number)), coloured("muted", clock_text(at)), escape(text))
        for number, (at, text) in enumerate(attempt.actions, 1)
    )
    done = (
        f"<table cellpadding='2'>{''.join(actions)}</table>"
        if attempt.actions
        else "<p>Nothing.</p>"
    )
    return "".join([*parts, "<h4>What you did</h4>", done])


def verdict(attempt: Attempt) -> str:
    return f"{'Passed' if attempt.passed else 'Not passed'}, {attempt.percent}%"


def when(result: Attempt | Grade) -> str:
    return f"{result.finished:%Y-%m-%d %H:%M}" if result.finished else ""


def pdf_of(attempt: Attempt, *, self_reported: bool = False) -> bytes:
    picture = QImage(_PICTURE_SIZE * 3, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(3)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        TimelinePainter(painter, QRectF(QPointF(), _PICTURE_SIZE), attempt, "light").paint()
    document = QTextDocument()
    document.setDefaultFont(_extractable_font())
    document.setDefaultStyleSheet(STYLE_SHEET)
    document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("timeline"), picture)
    about = escape(f"{attempt.learner}, {when(attempt)}, seed {attempt.seed}. {verdict(attempt)}.")
    if self_reported:
        about += f" {escape(SELF_REPORTED)}"
    document.setHtml(
        f"<h2>{escape(attempt.title)}</h2><p>{about}</p>"
        f"<p><img src='timeline' width='620'></p>{html_of(attempt, 'light')}"
    )
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"Debrief: {attempt.title}")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    document.print_(writer)
    return _with_spaces(bytes(buffer.data().data()))


def _earned(score: Score) -> int:
    return score.points if score.met else 0


def _extractable_font() -> QFont:
    """Returns the theme's font without alternate glyphs, which a PDF cannot map back to text."""
    font = QFont(theme.font())
    font.setPointSize(10)
    for feature in *font.featureTags(), QFont.Tag("liga"), QFont.Tag("ccmp"):
        font.setFeature(feature, 0)
    return font


def _with_spaces(pdf: bytes) -> bytes:
    """Mends the PDF's character map, in which Qt maps the space glyph to a tab.

    The mended map has the same length, so the PDF's byte offsets stay valid.
    """

    def mended(match: re.Match[bytes]) -> bytes:
        return match[0].replace(b"<0009>", b"<0020>")

    return re.sub(rb"\[(<[0-9A-F]{4}>\s*)+\]\s*endbfrange", mended, pdf)


def _reaction(score: Score) -> str:
    return "" if score.reaction is None else f" (it took {score.reaction / SECOND:.1f} seconds)"


def _why_html(answer: Answer, coloured: Callable[[str, str], str]) -> list[str]:
    parts = [f"<p><b>{coloured('accent', 'Why?')} {escape(answer.title)}</b></p>"]
    parts += [f"<p>{coloured('muted', reason)}</p>" for reason in answer.reasons]
    if auction_table := answer.auction_table:
        columns = candidate_columns(auction_table, answer.lot)
        rows = [[coloured("muted", column.title) for column in columns]]
        rows += [
            [coloured(column.tone(candidate), column.text(candidate)) for column in columns]
            for candidate in reversed(auction_table.candidates)
        ]
        lines = "".join(_table_row(*cells, align="right") for cells in rows)
        parts.append(f"<table cellpadding='4'>{lines}</table>")
    return parts


def _table_row(*cells: str, align: str = "left") -> str:
    return "<tr>" + "".join(f"<td align='{align}'>{cell}</td>" for cell in cells) + "</tr>"
