"""The user's zoom and pan, from which each scene's viewport is worked out."""

from PySide6.QtCore import QRectF

from ui.chart.price_fit import PriceFit
from ui.chart.scene import Scene
from ui.chart.viewport import Columns, Panes, Viewport
from ui.kit.theme import theme

_MIN_WIDTH, _MAX_WIDTH = 0.5, 60
"""The limits of a column's width in pixels, between which the user may zoom."""
_USUAL_WIDTH, _ROOMY_WIDTH = 8, 18
"""Until the user zooms, columns start roomy, and narrow to the usual as they fill the pane."""
_RIGHT_MARGIN = 18
_LEAD_IN = 5
"""How many columns are shown before a first day's first candle."""
_MIN_TICKS, _MAX_TIMES_PRICE = 2, 4
"""The limits of the range of prices to which the user may stretch the scale."""


class Navigation:
    """Each move takes the viewport that the user sees, and shows in the next one."""

    def __init__(self, *, whole: bool = False) -> None:
        """With `whole`, every column is in view until the user zooms."""
        self._whole = whole
        self._width: float | None = None
        self._right: float | None = None
        self._prices: tuple[float, float] | None = None
        self._first_candle: int | None = None
        self._fit = PriceFit()

    @property
    def follows(self) -> bool:
        """Whether the view moves on with the newest column."""
        return self._right is None

    @property
    def fits_price(self) -> bool:
        return self._prices is None

    def viewport(self, scene: Scene, rect: QRectF) -> Viewport:
        panes, timeline = Panes.within(rect, scene), scene.timeline
        width = self._width or self._standard_width(scene, panes.prices.width())
        end = timeline.last + 1 + theme.scaled(_RIGHT_MARGIN) / width
        if self._right is not None:
            half_a_pane = panes.prices.width() / width / 2
            right = max(self._right, timeline.first + half_a_pane)
            self._right = right if right < end else None
        columns = Columns(
            timeline, panes.prices, end if self._right is None else self._right, width
        )
        return Viewport(panes, columns, *(self._prices or self._fit.fit(scene, columns)))

    def _standard_width(self, scene: Scene, pane_width: float) -> float:
        """Return the width at which the columns fill the pane, within the standard limits.

        On a first day, the empty columns before the first candle that was in view do not count.
        """
        timeline, usual = scene.timeline, theme.scaled(_USUAL_WIDTH)
        room, first = max(pane_width - theme.scaled(_RIGHT_MARGIN), 1), timeline.first
        if first == 0 and not self._whole:
            if self._first_candle is None:
                since = timeline.start_of(timeline.last - round(room / usual))
                for bar in scene.bars_between(since, timeline.start_of(timeline.last + 1))[:1]:
                    self._first_candle = timeline.column(bar.start)
            first = min(max((self._first_candle or 0) - _LEAD_IN, 0), timeline.last)
        width = min(room / (timeline.last + 1 - first), theme.scaled(_ROOMY_WIDTH))
        return width if self._whole else max(width, usual)

    def pan(self, seen: Viewport, pixels: float) -> None:
        """Move the candles to the right, which shows earlier ones, or if negative to the left."""
        if pixels > 0 or not self.follows:
            self._right = seen.columns.right - pixels / seen.columns.width
            self._width = seen.columns.width

    def zoom(self, seen: Viewport, factor: float, x: float | None = None) -> None:
        """Widen the columns around `x`. While the view follows, the newest column stays put."""
        columns = seen.columns
        narrowest = min(_MIN_WIDTH, columns.width)
        self._width = min(max(columns.width * factor, narrowest), _MAX_WIDTH)
        if not self.follows:
            x = columns.pane.center().x() if x is None else x
            self._right = columns.position(x) + (columns.pane.right() - x) / self._width

    def stretch_prices(self, seen: Viewport, factor: float, tick: int) -> None:
        """Multiply the range of prices, which then stays as it is until `fit_price`."""
        middle, span = (seen.low + seen.high) / 2, (seen.high - seen.low) * factor
        half = max(min(span, middle * _MAX_TIMES_PRICE), _MIN_TICKS * tick) / 2
        self._prices = middle - half, middle + half

    def shift_prices(self, seen: Viewport, pixels: float) -> None:
        """Move the candles down, if the user has set the price scale."""
        if self._prices:
            shift = max(pixels * seen.per_pixel, -(seen.low + seen.high) / 2)
            self._prices = seen.low + shift, seen.high + shift

    def fit_price(self) -> None:
        self._prices = None
        self._fit = PriceFit()

    def back_to_now(self) -> None:
        self._right = self._first_candle = None
        self.fit_price()

    def reset(self) -> None:
        """Go back to now, at the standard zoom."""
        self._width = None
        self.back_to_now()
