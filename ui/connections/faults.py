"""The dialog that makes a real-time feed lose, duplicate or delay datagrams, or stop."""

from PySide6.QtWidgets import QWidget

from engine.model.actions import SetFeedFaults
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.prices import CENT
from gateways.api.logins import Operation
from ui.kit.fields import PriceField
from ui.kit.widgets import Choice
from ui.operations.action_dialog import ActionDialog
from ui.operations.view import OperationsView


class FaultsDialog(ActionDialog):
    def __init__(
        self,
        parent: QWidget,
        view: OperationsView,
        market: str,
        feed: FeedName,
        current: FeedFaults,
    ) -> None:
        self._market = market
        self.feeds: Choice[tuple[FeedName, ...]]
        self.feeds = Choice({(feed,): f"Feed {feed.upper()}", tuple(FeedName): "A and B"})
        self.stopped = Choice({False: "Running", True: "Stopped"})
        self.stopped.set(current.stopped)
        shares = {
            "Lose, %": current.lose,
            "Duplicate, %": current.duplicate,
            "Delay, %": current.delay,
        }
        self.shares = [PriceField(name) for name in shares]
        for field, share in zip(self.shares, shares.values(), strict=True):
            field.set(round(share * CENT))
        fields: dict[str, QWidget] = {"For": self.feeds, "State": self.stopped}
        fields |= dict(zip(shares, self.shares, strict=True))
        super().__init__(parent, view, f"Faults of the {market} feed", "Set", fields)
        self.warning = "They last until the venue restarts. Replay and recovery are not touched."

    def request(self) -> Operation | str:
        shares = [field.value if field.text().strip() else 0 for field in self.shares]
        if any(share is None or not 0 <= share <= 100 * CENT for share in shares):
            return "Give each share of the datagrams as a percentage, from 0 to 100."
        lose, duplicate, delay = ((share or 0) / CENT for share in shares)
        faults = FeedFaults(lose, duplicate, delay, self.stopped.value)
        return SetFeedFaults(faults=faults, feeds=self.feeds.value, market=self._market)
