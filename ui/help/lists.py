"""The two lists beside the manual's page: the contents, and the results of a search."""

from html import escape

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QPainter, QTextDocument
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from ui.help.pages import Address, page_names, page_title, read_page
from ui.help.search import MATCH_END, MATCH_START, Hit
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.tables.model import Index

_READ_MS = 10


class Contents(QTreeWidget):
    """Every page, with its headings below it.

    The pages are parsed one at a time, between other events, so that the market runs on.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Contents")
        self.setHeaderHidden(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setStyleSheet("QTreeView::item { padding: 3px 0; }")
        self._items: dict[Address, QTreeWidgetItem] = {}
        for name in page_names():
            self._add(self.invisibleRootItem(), page_title(name), Address(name))
        self._unread = list(page_names())
        self._reader = QTimer(self, interval=_READ_MS)
        self._reader.timeout.connect(lambda: self._add_headings(self._unread[0]))
        self._reader.start()

    @property
    def address(self) -> Address | None:
        current = self.currentItem()
        return next((address for address, item in self._items.items() if item is current), None)

    def follow(self, address: Address) -> None:
        """Selects a section, or else its page, without emitting a signal."""
        if address.page in self._unread:
            self._add_headings(address.page)
        page = self._items.get(Address(address.page))
        if page and address != self.address:
            with QSignalBlocker(self):
                self.collapseAll()
                page.setExpanded(True)
                self.setCurrentItem(self._items.get(address, page))

    def _add_headings(self, name: str) -> None:
        self._unread.remove(name)
        if not self._unread:
            self._reader.stop()
        top = parent = self._items[Address(name)]
        for section in read_page(name).sections:
            if section.level == 2:
                parent = self._add(top, section.title, section.address)
            elif section.level > 2:
                self._add(parent, section.title, section.address)

    def _add(self, parent: QTreeWidgetItem, title: str, address: Address) -> QTreeWidgetItem:
        item = self._items[address] = QTreeWidgetItem(parent, [title])
        return item


class Results(QListWidget):
    """The sections that a search found, each with its page and an excerpt."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Search results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_HitPainter(self))
        self.hits: list[Hit] = []

    def show_hits(self, hits: list[Hit]) -> None:
        """Lists the hits, and selects the best."""
        with QSignalBlocker(self):
            self.clear()
        self.hits = hits
        self.addItems([hit.section.title for hit in hits])
        self.setCurrentRow(0)


class _HitPainter(QStyledItemDelegate):
    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self._results = results

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, theme.scaled(74))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        hit = self._results.hits[index.row()]
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, theme.colour("selection"))
        line = option.rect.adjusted(10, theme.scaled(5), -6, 0)
        line.setHeight(theme.scaled(18))
        draw_text(painter, line, hit.section.title, "text", bold=True)
        line.translate(0, theme.scaled(16))
        draw_text(painter, line, read_page(hit.section.address.page).title, "accent", small=True)
        strong = f"<b style='color: {theme.colour('text').name()}; font-weight: 600'>"
        marked = escape(hit.excerpt).replace(MATCH_START, strong).replace(MATCH_END, "</b>")
        excerpt = QTextDocument(documentMargin=0, defaultFont=theme.font(small=True))
        excerpt.setHtml(f"<span style='color: {theme.colour('muted').name()}'>{marked}</span>")
        excerpt.setTextWidth(line.width())
        painter.translate(line.bottomLeft())
        two_lines = 2 * excerpt.begin().layout().lineAt(0).height() if excerpt.size() else 0
        painter.setClipRect(0, 0, line.width(), int(two_lines), Qt.ClipOperation.IntersectClip)
        excerpt.drawContents(painter)
        painter.restore()
