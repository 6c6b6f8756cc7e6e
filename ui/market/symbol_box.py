"""A drop-down list of a market's instruments."""

from PySide6.QtWidgets import QComboBox

from ui.kit.combo_box import ValueComboBox
from ui.market.view import MarketView

_ROWS_IN_VIEW = 16


class SymbolBox(ValueComboBox[str]):
    """The instruments in alphabetical order. Typing a symbol goes to it."""

    def __init__(self, view: MarketView) -> None:
        names = {symbol: view.listings[symbol].instrument.name for symbol in sorted(view.listings)}
        super().__init__("Instrument", {symbol: (symbol, name) for symbol, name in names.items()})
        self.setMaxVisibleItems(_ROWS_IN_VIEW)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setProperty("user_text", True)
