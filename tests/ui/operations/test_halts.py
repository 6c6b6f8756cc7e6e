"""What the desk offers around a halt: warrants, notices, a later resumption and the close."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model import actions
from engine.model.prices import readable
from engine.model.sessions import Scope
from tests.support.screen import (
    cells,
    click,
    confirm,
    dialog_of,
    press,
    settle,
    type_into,
)
from tests.support.venue import market_options

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def lit(control):
    buttons = control.halt, control.resume, control.pause, control.schedule
    return [button.text() for button in buttons if button.isEnabled()]


async def test_only_what_applies_is_lit_and_the_rest_says_why(window, operations, script):
    control = operations.control
    assert (lit(control), control.why.text()) == (["Halt KRU", "Pause"], "")
    assert "KRU has no halt or pause to lift." in control.resume.toolTip()

    await script.act(actions.HaltTrading(scope=Scope.SEGMENT, name="ZA01"))
    await settle(window)
    assert "Lift that of ZA01 instead." in control.resume.toolTip()
    assert "Lift that of ZA01 instead." in control.why.text()
    await click(window, control.scope.buttons["segment"])

    assert (lit(control), control.why.text()) == (
        ["Resume ZA01", "Pause", "Resume at…"],
        "",
    )
    assert "ZA01 is halted already." in control.halt.toolTip()


async def test_a_resumption_is_scheduled_called_off_and_scheduled_again(window, operations, script):
    control, offers = operations.control, operations.result_line
    control.reason.set(2)
    await press(window, Qt.Key.Key_F9)
    await click(window, control.schedule)
    assert (await confirm(window)).startswith("It resumes at 09:15:00, unless you call it off.")
    assert control.state.text() == "Halted: Announcement expected, resumes at 09:15:00 (in 10:00)"
    assert lit(control) == ["Resume KRU", "Pause", "Call off"]
    await click(window, offers.notice)
    assert operations.announce.headline.text() == "Trading in KRU resumes at 09:15:00"

    await click(window, control.schedule)
    assert offers.label.text() == "KRU: The resumption at 09:15:00 is called off."
    await click(window, offers.notice)
    assert operations.announce.headline.text() == "Trading in KRU will not resume at 09:15:00"
    await script.to("09:20")
    await settle(window)
    assert control.state.text() == "Halted: Announcement expected"

    await press(window, Qt.Key.Key_F10, CTRL)
    dialog_of(window).time.set(0)
    await settle(window)
    assert dialog_of(window).note.text().startswith("00:00:00 has passed.")
    dialog_of(window).time.set(operations.view.clock.now + 90_000)
    await confirm(window)
    await click(window, window.clock.next)

    assert window.clock.time.text() == "09:21:30"
    assert cells(operations.board.table, "Session")[0] == ["Re-open"]
    assert not offers.notice.isVisible()


@pytest.mark.full_size
async def test_a_cancellation_s_notice_sets_a_typed_one_aside(window, operations, script):
    form = operations.announce
    await script.trade(10, at=10_100)
    await script.trade(5, at=10_200)
    type_into(form.headline, "Mine")
    await operations.view.send(actions.CancelTrades(ids=(1, 2)))
    await operations.view.send(actions.LeaveHandoverNote(), "The notice is still to be sent")

    await click(window, operations.result_line.notice)
    assert "KRU: 2 trades of 15 shares at 10,100 to 10,200 (09:05:00)." in form.text.toPlainText()
    await press(window, Qt.Key.Key_Return, CTRL)
    await click(window, form.own_draft)

    assert cells(form.news.table, "About", "Headline") == [["KRU", "2 trades cancelled in KRU"]]
    assert (form.headline.text(), operations.result_line.notice.isVisible()) == ("Mine", False)


@pytest.mark.full_size
async def test_the_warrants_are_halted_announced_and_resumed_with_their_share(window, host):
    await host.start_new(market_options(instruments=None))
    window.show_desk("operations")
    await settle(window)
    desk, listings = window.desks.operations, host.venue.state.listings
    offers = desk.result_line

    await press(window, Qt.Key.Key_F9)
    assert (offers.warrants.text(), listings["KRUC"].phase.halts) == ("Halt KRUC too", ())
    await click(window, offers.warrants)
    assert (listings["KRUC"].session, offers.warrants.isVisible()) == ("halt", False)
    await press(window, Qt.Key.Key_M, CTRL | SHIFT)
    QTest.keyClicks(window.focusWidget(), " Results are due.")
    await click(window, desk.announce.send)
    news = desk.view.news[-1].news
    assert (news.headline, news.symbols) == ("Trading halted in KRU and KRUC", ("KRU", "KRUC"))
    assert news.text.endswith("when trading resumes. Results are due.")

    await press(window, Qt.Key.Key_F10)
    assert offers.warrants.text() == "Resume KRUC too"
    await press(window, Qt.Key.Key_F9, SHIFT)

    assert listings["KRUC"].phase.halts == ()


@pytest.mark.full_size
async def test_the_warning_near_the_close_names_the_price_that_the_halt_then_gives(
    window, operations, script, host
):
    warning = operations.close_warning
    await script.trade(10, at=10_100)
    await script.halt()
    await script.to("16:34")
    await settle(window)
    assert not warning.isVisible()

    await script.to("16:40")
    await settle(window)
    said = warning.text.text()
    assert warning.isVisible()
    await script.to("19:00")
    await settle(window)

    close = readable(host.venue.state.listings["KRU"].statistics.close)
    assert said.startswith("KRU is still halted, and its closing call starts at 16:50.")
    assert said.endswith(f"Otherwise it will close at its last price, {close}.")
    assert not warning.isVisible()
