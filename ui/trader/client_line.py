"""The ticket's line that says whether its order is a child of the client order being worked."""

from engine.model.parents import Parent
from ui.kit.widgets import Label
from ui.market.trader_view import TraderView


class ClientLine(Label):
    """It is hidden while no client order is being worked by hand."""

    def __init__(self, view: TraderView) -> None:
        super().__init__(role="note", wrap=True)
        self._view = view
        self.shrinkable()

    def refresh(self, parent: Parent | None) -> None:
        """`parent` is the parent that the ticket's order would have, if any."""
        worked = self._view.worked_parent
        self.setVisible(worked is not None)
        if parent:
            self.show_text(self._progress(parent), "accent" if parent.room else "warning")
        elif worked:
            text = f"Not for the client, whose order is to {worked.side} {worked.symbol}."
            self.show_text(text, "warning")

    def _progress(self, parent: Parent) -> str:
        def size(shares: int) -> str:
            return self._view.units.size_in_words(parent.symbol, shares)

        if not parent.live:
            return "Press Leave to trade for the house again."
        text = f"For the client: {size(parent.left)} left"
        return f"{text}, {size(parent.room)} unsent." if parent.open else f"{text}."
