"""Reports as PDF files: headings, paragraphs, tables and drawings on numbered A4 pages.

Everything is inserted with a `QTextCursor`, so no text is ever read as markup. A report is always
in the light theme's colours. It needs a `QGuiApplication`, but no display.
"""

import re
from collections.abc import Callable, Collection, Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextImageFormat,
    QTextLength,
    QTextTableCellFormat,
    QTextTableFormat,
)

from ui.kit.theme import DEFAULT_SIZE, theme

PAPER_THEME = "light"

Draw = Callable[[QPainter, QRectF], None]

# Lengths are in pixels of 1/96 inch, so that a widget's drawing has its usual size on paper.
_DOTS_PER_INCH = 96
_TEXT_SIZE = 12
_SMALL_SIZE = 10
_FOOTER_HEIGHT = 28
_HEADING_ROOM = 110
_CAPTION_ROOM = 90
"""The room for the heading above a drawing, and the caption below it."""
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufdd0\ufdd1\ufffc]")
"""Control characters, overrides of direction, and Qt's own marks for frames and images."""
_PAGE = QPageLayout(
    QPageSize(QPageSize.PageSizeId.A4),
    QPageLayout.Orientation.Portrait,
    QMarginsF(18, 16, 18, 12),
    QPageLayout.Unit.Millimeter,
)
_BLANK = QUrl("blank")
"""The name of the transparent image that keeps the room for a drawing."""


def paper_font(pixels: int = _SMALL_SIZE, *, bold: bool = False) -> QFont:
    """Returns the theme's typeface without its alternative glyphs, which a PDF cannot search."""
    font = QFont(theme.font().family())
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    for feature in theme.font().featureTags():
        font.setFeature(feature, 0)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class PdfReport:
    """A report that is built from the top down. `to_bytes` gives the file."""

    def __init__(self, title: str, footnote: str = "") -> None:
        """Each page's footer has the title, after any `footnote`."""
        self._title = title
        self._footer = "  ·  ".join(filter(None, (footnote, title)))
        page = _PAGE.paintRectPixels(_DOTS_PER_INCH)
        self._body = QSizeF(page.width(), page.height() - _FOOTER_HEIGHT)
        self._document = QTextDocument(undoRedoEnabled=False, documentMargin=0)
        self._document.setUseDesignMetrics(True)
        self._document.setDefaultFont(paper_font(_TEXT_SIZE))
        blank = QImage(1, 1, QImage.Format.Format_ARGB32)
        blank.fill(Qt.GlobalColor.transparent)
        self._document.addResource(QTextDocument.ResourceType.ImageResource, _BLANK, blank)
        self._cursor = QTextCursor(self._document)
        self._drawings: list[tuple[QTextBlock, int, Draw]] = []
        self._headings: list[QTextBlock] = []
        self._add_text(title, _style(22, bold=True), below=2)

    def heading(self, text: str, tone: str = "text", *, new_page: bool = False) -> None:
        self._add_text(text, _style(14, tone, bold=True), above=0 if new_page else 14)
        self._headings.append(self._cursor.block())
        if new_page:
            _start_page(self._cursor.block())

    def subheading(self, text: str) -> None:
        self._add_text(text, _style(_TEXT_SIZE, bold=True), above=4, below=3)
        self._headings.append(self._cursor.block())

    def paragraph(self, text: str, *, lead: str = "") -> None:
        """Adds a paragraph, which starts with any `lead` in bold."""
        self._add_text(lead and f"{lead} ", _style(_TEXT_SIZE, bold=True))
        self._cursor.insertText(_printable(text), _style(_TEXT_SIZE))

    def note(self, text: str) -> None:
        self._add_text(text, _style(_SMALL_SIZE, "muted"), below=4)

    def table(
        self,
        titles: Sequence[str],
        rows: Sequence[Sequence[str]],
        numbers: Collection[int] = (),
        widths: Sequence[int] = (),
    ) -> None:
        """Adds a table whose titles repeat on each page. The columns in `numbers` align right.

        Give `widths`, in percent, if a cell holds a user's text. A long word then breaks, and does
        not widen its column.
        """
        layout = QTextTableFormat()
        if widths:
            pixels = (self._body.width() * width / 100 for width in widths)
            fixed = QTextLength.Type.FixedLength
            layout.setColumnWidthConstraints([QTextLength(fixed, each) for each in pixels])
        layout.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
        layout.setHeaderRowCount(1)
        layout.setBorder(0)
        layout.setBorderCollapse(True)
        layout.setCellSpacing(0)
        layout.setCellPadding(3)
        layout.setBottomMargin(14)
        ruled = QTextTableCellFormat()
        ruled.setBottomBorder(0.5)
        ruled.setBottomBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
        ruled.setBottomBorderBrush(_colour("line"))
        apart = QTextTableCellFormat(ruled)
        apart.setLeftPadding(12)
        right = QTextBlockFormat()
        right.setAlignment(Qt.AlignmentFlag.AlignRight)
        title_style, cell_style = _style(_SMALL_SIZE, "muted", bold=True), _style(_TEXT_SIZE - 1)
        table = self._cursor.insertTable(len(rows) + 1, len(titles), layout)
        for row, texts in enumerate([titles, *rows]):
            for column, text in enumerate(texts):
                cell = table.cellAt(row, column)
                cell.setFormat(apart if column - 1 in numbers and column not in numbers else ruled)
                cursor = cell.firstCursorPosition()
                if column in numbers:
                    cursor.setBlockFormat(right)
                cursor.insertText(_printable(text), cell_style if row else title_style)
        self._cursor.movePosition(QTextCursor.MoveOperation.End)

    def drawing(self, height: int, draw: Draw) -> None:
        """Keeps room across the page, in which `draw` paints lines and text that stay sharp."""
        self._start_block(above=6, below=6)
        room = QTextImageFormat()
        room.setName(_BLANK.toString())
        room.setWidth(1)
        room.setHeight(height)
        self._cursor.insertImage(room)
        self._drawings.append((self._cursor.block(), height, draw))

    def plot(self, height: int, draw: Draw) -> None:
        """Adds a widget's drawing, whose size on paper must not follow the window's text size."""

        def scaled(painter: QPainter, room: QRectF) -> None:
            scale = DEFAULT_SIZE / theme.size * 0.9
            painter.translate(room.topLeft())
            painter.scale(scale, scale)
            draw(painter, QRectF(0, 0, room.width() / scale, room.height() / scale))

        self.drawing(height, scaled)

    def to_bytes(self) -> bytes:
        file = QBuffer()
        file.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(file)
        writer.setTitle(self._title)
        writer.setCreator("Sandown")
        writer.setResolution(_DOTS_PER_INCH)
        self.print_on(writer)
        return bytes(file.data().data())

    def print_on(self, device: QPagedPaintDevice) -> bool:
        """Paints every page, scaled to the device's paper. Returns whether the device took them."""
        device.setPageLayout(_PAGE)
        self._document.setPageSize(self._body)
        self._keep_headings_with_their_text()
        pages = self._document.pageCount()
        painter = QPainter()
        if not painter.begin(device):
            return False
        with painter:
            height = self._body.height() + _FOOTER_HEIGHT
            scale = min(device.width() / self._body.width(), device.height() / height)
            painter.scale(scale, scale)
            for page in range(pages):
                if page:
                    device.newPage()
                self._paint_body(painter, page)
                self._paint_footer(painter, f"Page {page + 1} of {pages}")
        return True

    def _keep_headings_with_their_text(self) -> None:
        """Moves a heading to the next page if its drawing is there, or if too little follows it."""
        layout, height = self._document.documentLayout(), self._body.height()
        drawings = {block.blockNumber(): room + _CAPTION_ROOM for block, room, _ in self._drawings}
        for heading in self._headings:
            top = layout.blockBoundingRect(heading).top() % height
            if top + drawings.get(heading.blockNumber() + 1, _HEADING_ROOM) > height:
                _start_page(heading)
                # Qt's partial layout loses the paragraphs between later tables.
                self._document.setPageSize(self._body)

    def _add_text(self, text: str, style: QTextCharFormat, above: int = 0, below: int = 6) -> None:
        self._start_block(above, below)
        self._cursor.insertText(_printable(text), style)

    def _start_block(self, above: int, below: int) -> None:
        """Starts a paragraph, in the empty one that begins a document or follows a table if any."""
        block = QTextBlockFormat()
        block.setTopMargin(above)
        block.setBottomMargin(below)
        if self._cursor.block().text():
            self._cursor.insertBlock(block)
        else:
            self._cursor.setBlockFormat(block)

    def _paint_body(self, painter: QPainter, page: int) -> None:
        width, height = self._body.width(), self._body.height()
        shown = QRectF(0, page * height, width, height)
        painter.save()
        painter.translate(0, -shown.top())
        # A line that only touches this page would be hidden on it, and still be found by a search.
        self._document.drawContents(painter, shown.adjusted(0, 0.5, 0, -0.5))
        for block, drawing_height, draw in self._drawings:
            top = block.layout().position().y() + block.layout().lineAt(0).y()
            room = QRectF(0, top, width, drawing_height)
            if shown.contains(room.center()):
                painter.save()
                draw(painter, room)
                painter.restore()
        painter.restore()

    def _paint_footer(self, painter: QPainter, page_number: str) -> None:
        footer = QRectF(0, self._body.height(), self._body.width(), _FOOTER_HEIGHT)
        painter.setFont(paper_font())
        painter.setPen(_colour("muted"))
        room = int(footer.width() * 0.8)
        title = painter.fontMetrics().elidedText(self._footer, Qt.TextElideMode.ElideRight, room)
        bottom = Qt.AlignmentFlag.AlignBottom
        painter.drawText(footer, bottom | Qt.AlignmentFlag.AlignLeft, title)
        painter.drawText(footer, bottom | Qt.AlignmentFlag.AlignRight, page_number)


def _start_page(block: QTextBlock) -> None:
    layout = block.blockFormat()
    layout.setPageBreakPolicy(QTextBlockFormat.PageBreakFlag.PageBreak_AlwaysBefore)
    QTextCursor(block).setBlockFormat(layout)
    # The margin below a table could spill onto the next page, which the break would leave blank.
    if table := QTextCursor(block.previous()).currentTable():
        table_layout = table.format()
        table_layout.setBottomMargin(0)
        table.setFormat(table_layout)


def _printable(text: str) -> str:
    """Returns a text with its lines in one paragraph, and without the characters that steer Qt."""
    return "\u2028".join(_UNPRINTABLE.sub(" ", line) for line in text.splitlines())


def _colour(tone: str) -> QColor:
    return theme.colour(tone, name=PAPER_THEME)


def _style(pixels: int, tone: str = "text", *, bold: bool = False) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setFont(paper_font(pixels, bold=bold))
    style.setForeground(_colour(tone))
    return style
