"""The glossary's terms, and how the desks explain them."""

import re
from collections import Counter

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QTableView,
    QToolTip,
    QWidget,
)

from app.host.host import Host
from engine.model.descriptions.sessions import session_names
from engine.model.operations.markers import MARKERS
from engine.model.orders import Capacity, TimeInForce
from engine.model.parents import Algo, Benchmark
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType
from tests.support.screen import dialog_of, fill_ticket, press, send_ticket, settle
from tests.support.venue import Script, market_options, options
from ui.help.glossary import glossary
from ui.help.pages import page_names, read_page
from ui.help.shown_text import USER_TEXT, shown_texts
from ui.kit.widgets import Label

LIST = (
    "symbol,name,segment,previous_close,adv\nKRU,Karoo,ZA01,10000,2400000\nAT,MES Foods,ZA01,50,9"
)
NOT_THE_MARKETS = {"ID", "PDF"}
"""The abbreviations on the desks that need no explaining."""


@pytest.fixture
async def host(request, stack, tmp_path):
    """A JSE market in which a symbol and a name look like terms, or else the IDX."""
    (listed := tmp_path / "list.csv").write_text(LIST)
    on_idx = getattr(request, "param", "") == "idx"
    market = market_options(
        market="idx" if on_idx else "jse", instruments=None if on_idx else listed
    )
    return await stack.enter_async_context(Host(options(tmp_path / "data", market)).running())


def words_in(text):
    return [term.word for term in glossary().terms_in(text)]


def hover(widget, point=None):
    """Move the pointer to a point of a widget, and return the tooltip that appears there."""
    point = point or widget.rect().center()
    QToolTip.showText(QPoint(), "No tip")
    top = widget.window()
    QTest.mouseMove(top.windowHandle(), widget.mapTo(top, point))
    QApplication.sendEvent(
        widget, QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point))
    )
    tip = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()
    return tip


def hover_on(widget, text):
    return hover(widget, next(x.area for x in shown_texts(widget) if x.text == text).center())


def hover_cell(table, row, title):
    column = [column.title for column in table.rows.columns].index(title)
    return hover(table.viewport(), table.visualRect(table.rows.index(row, column)).center())


def every_text(window):
    """Yield what every widget has to show, in view or not."""
    for widget in window.findChildren(QWidget):
        yield from (shown.text for shown in shown_texts(widget))
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTableView):
            model = widget.model()
            for column in range(model.columnCount()):
                yield model.headerData(column, Qt.Orientation.Horizontal)
                yield from (model.index(row, column).data() for row in range(model.rowCount()))


def test_no_name_in_the_glossary_has_two_meanings():
    terms = glossary().terms
    names = Counter(name for term in terms for name in (term.word.lower(), *term.other_names))

    assert [name for name, uses in names.items() if uses > 1] == []
    assert [term.word for term in terms if not term.meaning.endswith(".")] == []


def test_every_code_of_the_engine_is_in_the_glossary():
    codes = [*TimeInForce, *TradeType, *Capacity, *(code for code in MARKERS if len(code) > 1)]
    codes += [choice.name for choice in (*Algo, *Benchmark) if choice is not Algo.MANUAL]

    assert [code for code in codes if not glossary().term_for_code(code)] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("vs arrival, bp ↓", ["Arrival price", "Basis point"]),
        ("Part. ↑", ["Participation"]),
        ("Part filled", []),
        ("Interval VWAP", ["Interval VWAP"]),
        ("TRADING AT THE CLOSE", ["Closing price cross"]),
        ("ONE DAY AT A TIME", []),
        ("ZA01, JSE", ["Top companies", "Johannesburg Stock Exchange"]),
        ("The bid is under the MRS, so it is refused.", ["Minimum reserve size"]),
        ("Post a cpx MESSAGE", []),
        ("BİD", []),
    ],
)
def test_terms_are_found_in_a_text(text, words):
    assert words_in(text) == words


@pytest.mark.parametrize(
    "host", ["jse", pytest.param("idx", marks=pytest.mark.full_size)], indirect=True
)
async def test_every_abbreviation_on_the_desks_is_in_the_glossary(window, host):
    view = window.desks.trader.view
    price, lot = view.listing.statistics.mark // 1_000, view.listing.instrument.lot
    await Script(host, view.symbol).sell(lot, at=price)
    await send_ticket(window, 2, price)
    window.desks.trader.quote.details.click()
    texts = set()
    for name in window.desks.pages:
        window.show_desk(name)
        await settle(window)
        texts |= set(filter(None, every_text(window)))
    sessions = {x for session in Session for x in session_names(view.listing, session)} - {"Closed"}

    manual = " ".join(read_page(name).html for name in page_names())
    english = set(re.findall(r"\b[a-z]+\b", re.sub(r"(?s)<code.*?</code>|<[^>]*>", "", manual)))
    names = {*view.listings, *view.firms, *re.findall(r"\w+", str(host.endpoints()))}
    names |= {member.group for member in window.desks.operations.view.members}
    names |= set(re.findall(r"\w+", window.desks.classroom.invitation.code.text()))
    # Captions are in capitals, so a long word is not counted, nor one that the manual spells small.
    capitals = re.findall(r"\b(?:[A-Z]{2,5}\d*|bp)\b", " ".join(texts))
    shown = {word for word in capitals if word == "bp" or word.lower() not in english}
    assert {"EMS", "GFA", "QRI", "VWAP"} <= shown
    assert {x for x in shown - names - NOT_THE_MARKETS if not glossary().term_for_code(x)} == set()
    assert {name for name in sessions if not glossary().term_for_code(name)} == set()


async def test_terms_explain_themselves_on_hover_and_keep_the_widgets_own_tip(window, script):
    desk, form = window.desks.trader, window.desks.trader.ticket.form
    await script.trade(5, at=10_000)
    await fill_ticket(window, 5, style="pegged", tif="DAY")
    [mes] = [label for label in form.findChildren(QLabel) if label.text() == "MES"]
    cpx = glossary().term_for_code("CPX")

    on_ribbon = hover_on(window.desks.ribbons[0], "Closing price cross")
    assert on_ribbon.startswith("Closing price cross, 17:05 to 17:10. Click to jump here.")
    assert on_ribbon.endswith(f"CPX · Closing price cross\n{cpx.meaning}")
    assert hover(mes).startswith("MES · Minimum execution size")
    on_type = hover_cell(desk.sales.table, 0, "Type")
    assert re.match(r"Automatic trade T\w+\nAT · Automatic trade\n", on_type)
    assert hover_on(desk.market_watch.table.horizontalHeader().viewport(), "Bid").startswith(
        "Bid\n"
    )

    await fill_ticket(window, 5, 10_000)
    await press(window, Qt.Key.Key_Shift)
    form.tif.showPopup()
    choices = form.tif.view().viewport()
    assert "GFA · Good for auction" in hover_on(choices, form.tif.items[TimeInForce.GFA].text())
    form.tif.hidePopup()


async def test_a_symbol_a_name_and_a_users_text_are_not_taken_for_terms(window, script):
    desk = window.desks.trader
    await script.announce("CPX")
    desk.view.select_symbol("AT")
    await settle(window)
    watch = desk.market_watch.table
    typed = Label("CPX")
    typed.setProperty(USER_TEXT, True)

    assert "·" not in hover_cell(watch, watch.rows.row_number("AT"), "Symbol")
    assert "·" not in hover_cell(desk.news.table, 0, "Headline")
    assert hover(desk.quote.symbol) == "No tip"
    assert desk.quote.name.text().startswith("MES Foods")
    assert re.findall(r"(\w+) ·", hover(desk.quote.name)) == ["ZA01"]
    assert list(shown_texts(typed)) == []


async def test_a_key_lists_the_words_on_screen_from_the_focus_outwards(window):
    await fill_ticket(window, 5, 10_000, tif="GFA")
    window.desks.trader.ticket.form.tif.setFocus()

    await press(window, Qt.Key.Key_Slash, Qt.KeyboardModifier.ControlModifier)

    words = dialog_of(window).text
    assert words.toPlainText().startswith("GFA · Good for auction")
    assert "CPP · Closing price publication" in words.toPlainText()
    assert "Drop copy" not in words.toPlainText()
    for key in Qt.Key.Key_Tab, Qt.Key.Key_Return:
        QTest.keyClick(words, key)
    assert window.help.manual.page.address == glossary().term_for_code("GFA").address
