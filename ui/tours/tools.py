"""Builds the dialog that a tour's step opens: “Why?”, a replay, a review or a report."""

from PySide6.QtWidgets import QDialog, QWidget

from gateways.api.alerts import Alert
from gateways.api.erroneous import ErroneousQuery
from gateways.api.tours import TourStep
from ui.incident.dialog import ReportDialog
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
        return WhyDialog(parent, await view.desk.why(step.why))
    match step.window:
        case "replay":
            target = (alert_target(alert) if alert else Target()).or_in(step.symbol)
            recording = ReadAhead.of(view).recording
            episode = await read_episode(replay_desk(view), target, None, recording)
            replay = ReplayWindow(parent, view, episode)
            replay.investigator.begin(episode, target)
            return replay
        case "review":
            query = ErroneousQuery(step.symbol, around=alert.at if alert else None)
            return ErroneousTradesDialog(parent, view, query)
        case "report":
            return ReportDialog(parent, view, alert)
        case "client_review":
            review = await trader.desk.review(max(trader.parents, default=0))
            return ReviewWindow(parent, trader, review) if review else None
    return None
