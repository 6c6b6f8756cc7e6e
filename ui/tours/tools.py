"""Builds the dialog that a tour's step opens: “Why?”, a replay, a review or a report."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from gateways.api.alerts import Alert
from gateways.api.erroneous import ErroneousQuery
from gateways.api.tours import TourStep
from ui.incident.dialog import ReportDialog
from ui.kit.theme import theme
from ui.market.trader_view import TraderView
from ui.operations.erroneous_dialog import ErroneousTradesDialog
from ui.operations.view import OperationsView
from ui.replay.episode import read_episode
from ui.replay.investigator import replay_desk
from ui.replay.read_ahead import ReadAhead
from ui.replay.target import Target, alert_target
from ui.replay.window import ReplayWindow
from ui.review.window import ReviewWindow
from ui.why.dialog import WhyDialog


async def tool_of(
    step: TourStep, parent: QWidget, trader: TraderView, view: OperationsView, alert: Alert | None
) -> QDialog | None:
    """Returns the step's dialog, about `alert` or else the step's instrument. Raises UserError."""
    if step.why:
        return _enlarged(WhyDialog(parent, await view.desk.why(step.why)), parent.size())
    match step.window:
        case "replay":
            target = (alert_target(alert) if alert else Target()).or_in(step.symbol)
            recording = ReadAhead.of(view).recording
            episode = await read_episode(replay_desk(view), target, None, recording)
            replay = ReplayWindow(parent, view, episode)
            replay.investigator.begin(episode, target)
            replay.resize(parent.size())
            return replay
        case "review":
            query = ErroneousQuery(step.symbol, around=alert.at if alert else None)
            trades = ErroneousTradesDialog(parent, view, query)
            trades.resize(trades.size().expandedTo(parent.size() * 0.8))
            return trades
        case "report":
            return ReportDialog(parent, view, alert)
        case "client_review":
            review = await trader.desk.review(max(trader.parents, default=0))
            return ReviewWindow(parent, trader, review) if review else None
    return None


def _enlarged(dialog: WhyDialog, room: QSize) -> WhyDialog:
    """Makes an answer large enough to be read from across a room."""
    size = max(room.height() // 36, theme.size)
    dialog.setStyleSheet(
        f"QLabel {{ font-size: {size}px }} QLabel[role='large'] {{ font-size: {size * 4 // 3}px }}"
    )
    dialog.ensurePolished()
    width = room.width() * (4 if dialog.answer.auction_table else 3) // 5
    height = dialog.heightForWidth(width)
    if dialog.answer.auction_table:
        height = max(height, room.height() * 4 // 5)
        dialog.table.setMaximumHeight(height)
    dialog.resize(width, height)
    return dialog
