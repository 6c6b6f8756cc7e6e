"""Opens each dialog and window of the Operations and Connections desks, on a busy market."""

from functools import partial

from PySide6.QtWidgets import QDialog

from engine.model.actions import RemoveAll
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.sessions import Scope
from tests.support.screen import settle
from ui.connections.faults import FaultsDialog
from ui.incident.dialog import open_report
from ui.incident.handover import open_handover
from ui.operations import instrument_forms, member_forms, trade_forms
from ui.operations.action_dialog import ConfirmDialog
from ui.operations.alerts.finding import FindingDialog
from ui.operations.erroneous_dialog import open_erroneous_trades
from ui.operations.limits import LimitDialog
from ui.operations.order_tools import OrderTools
from ui.operations.resumption_dialog import ResumptionDialog
from ui.replay.target import alert_target
from ui.replay.window import open_replay


async def each_dialog(window):
    """Yield the name of each dialog and the dialog, which is open until the next is asked for."""
    for name, open_dialog in (await _openers(window.desks.operations)).items():
        open_dialog()
        while not (shown := [x for x in window.findChildren(QDialog) if x.isVisible()]):
            await settle(window)
        await settle(window)
        yield name, shown[0]
        shown[0].reject()


async def _openers(desk):
    view = desk.view
    symbol, member = view.symbol, view.members[0]
    halted = next(x.symbol for x in view.listings.values() if x.phase.halts)
    trades = (await view.desk.find_trades(symbol))[-3:]
    orders = (await view.desk.depth(symbol))[-1:]
    alert = max(view.alerts.values(), key=lambda x: len(x.orders))
    tools = OrderTools(desk, view, lambda: orders)

    def form(kind, *arguments):
        return lambda: kind(desk, view, *arguments).open()

    removal = RemoveAll(scope=Scope.SYMBOL, name=symbol)
    return {
        "confirm": form(ConfirmDialog, f"Cancel all orders in {symbol}?", "Cancel orders", removal),
        "resume": form(ResumptionDialog, Scope.SYMBOL, halted),
        "session": form(instrument_forms.SessionEndDialog, Scope.SYMBOL, symbol),
        "statistic": form(instrument_forms.StatisticDialog),
        "marker": form(instrument_forms.MarkerDialog),
        "amend": tools.ask_to_amend,
        "cancel order": tools.ask_to_cancel,
        "enter": form(member_forms.OrderDialog, member),
        "member": form(
            member_forms.MemberScopeDialog, "Cancel orders", member, lambda x: RemoveAll(who=x)
        ),
        "participant": form(member_forms.ParticipantDialog),
        "login": form(member_forms.PasswordDialog),
        "limit": form(LimitDialog, view.limits[member.firm]),
        "correct": form(trade_forms.CorrectDialog, trades[0]),
        "cancel trades": form(trade_forms.CancelDialog, trades),
        "range": form(trade_forms.RangeDialog, trades),
        "finding": form(FindingDialog, [alert], ""),
        "faults": form(FaultsDialog, view.listing.segment.market, FeedName.A, FeedFaults()),
        "review": partial(open_erroneous_trades, desk, view, symbol),
        "report": partial(open_report, desk, view, alert),
        "handover": partial(open_handover, desk, view),
        "replay": partial(open_replay, desk, view, alert_target(alert)),
    }
