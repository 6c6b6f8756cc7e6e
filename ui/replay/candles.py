"""The day's chart up to the moment. It has every trade as it was made, even if since revised."""

from collections import Counter
from collections.abc import Sequence

from engine.model.events import PrintRevised
from engine.model.orders import Side
from engine.model.times import MINUTE, date_of
from gateways.api.bars import Bar, Interval, resampled
from gateways.api.replay import ReplayTrade
from ui.chart.live_scene import session_shades
from ui.chart.plot import Plot
from ui.chart.scene import Level, Line, Marker, Scene, Shape
from ui.chart.tape_lines import TapeLines
from ui.chart.timeline import Timeline
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market.view import MarketView
from ui.replay import wording
from ui.replay.heat import FIRM_TONE
from ui.replay.player import Player

_FILLS_DRAWN = 10
"""How many of the firm's latest fills are drawn, if none is marked. More would hide the candles."""


class CandlesPanel(Panel):
    def __init__(self, player: Player, view: MarketView) -> None:
        super().__init__()
        self._player, self._view = player, view
        self.plot = Plot(whole=True)
        self._read: object = None
        self._shown: object = None
        self.setLayout(column(self.plot, margins=(4, 4, 0, 0)))

    def showEvent(self, event: object) -> None:
        self.follow()

    def follow(self) -> None:
        if not self.isVisible():
            return
        recording, moment, _, highlight = self._player.episode
        if self._read != (recording, recording.until):
            self._read = recording, recording.until
            self._lines = TapeLines(self._view.listings[recording.symbol])
            for event in recording.tape:
                if not isinstance(event, PrintRevised):
                    self._lines.apply(event)
            self.plot.start_afresh()
        count = recording.trade_count(moment)
        state = self._read, count, moment.at // MINUTE, recording.session(moment.at), highlight
        if state != self._shown:
            self._shown = state
            counted = [x for x in recording.trades[:count] if x.trade.on_book]
            self.plot.show_scene(self._scene(counted))

    def _scene(self, trades: Sequence[ReplayTrade]) -> Scene:
        recording, moment, _, highlight = self._player.episode
        listing, units = self._view.listings[recording.symbol], self._view.units
        made_trades = (made.trade for made in trades)
        singles = (Bar(x.at, x.price, x.price, x.price, x.price, x.size) for x in made_trades)
        bars = resampled(singles, Interval.ONE_MINUTE)
        own = [(x, side) for x in trades for side in x.trade.sides_of(highlight.firm)]
        volumes: Counter[int] = Counter()
        for made in {made.trade.id: made for made, _ in own}.values():
            volumes[made.trade.at // MINUTE * MINUTE] += made.trade.size
        markers = [
            Marker(
                made.trade.at,
                made.trade.price,
                Shape.UP if side is Side.BUY else Shape.DOWN,
                FIRM_TONE,
                wording.trade_text(made, units),
            )
            for made, side in [x for x in own if highlight.marks(x[0].trade)] or own[-_FILLS_DRAWN:]
        ]
        lines = [Line(self._lines.vwap.until(moment.at), "muted", "VWAP", sloped=True)]
        # Daily price limits follow from today's previous close, so another day's are not known.
        if not listing.price_limits or recording.day == date_of(self._view.clock.now):
            for (tone, _), steps in self._lines.bands.items():
                lines.append(Line(steps.until(moment.at), tone, dashed=tone == "static_band"))
        last = bars[-1].close if bars else None
        return Scene(
            Timeline(Interval.ONE_MINUTE, min(recording.span[0], moment.at), moment.at),
            bars,
            listing.ticks,
            units.lot(recording.symbol),
            price=last or listing.statistics.previous_close,
            shades=[x for x in session_shades(listing, self._lines) if x.start <= moment.at],
            lines=lines,
            levels=[Level(last, "text", fitted=True, solid=True)] if last else [],
            markers=markers,
            own_volumes=volumes,
            own_tone=FIRM_TONE,
            revised={
                x.trade.price
                for x in trades
                if not x.trade.live or x.trade.id in recording.corrections
            },
            note="" if bars else "Nothing had traded yet.",
        )
