"""Markets with a crowd, for the tests that watch it."""

from datetime import time

from msgspec.structs import replace

from app.crowd.recorded_path import PAR, RecordedPath
from app.setup.market_config import build_market_config
from benchmarks.crowd_day import CrowdDay
from engine.model.actions import ShockMarket
from engine.model.orders import Side
from engine.model.times import instant
from tests.support.engine import MONDAY
from tests.support.venue import market_options


def at(hour, minute=0):
    return instant(MONDAY, time(hour, minute))


def config_with_crowd(**changes):
    return build_market_config(market_options(crowd=True, start=None, **changes))


def with_instruments(config, instruments):
    return replace(config, definition=replace(config.definition, instruments=tuple(instruments)))


def only_symbols(config, *symbols):
    listed = config.definition.instruments
    return with_instruments(config, (one for one in listed if one.symbol in symbols))


def path_through(*points):
    """A recorded path from midnight through these times and percentages of the previous close."""
    levels = [(at(0), PAR), *((when, PAR * percent // 100) for when, percent in points)]
    return RecordedPath.through("path.csv", levels)


class RecordedDay(CrowdDay):
    """A day of the crowd that keeps its events."""

    def __init__(self, config):
        self.events = []
        super().__init__(config)

    def execute(self, command):
        events = super().execute(command)
        self.events += events
        return events

    def shock(self, sector, side, percent):
        self.execute(ShockMarket(sector=sector, side=Side(side), percent=percent))

    def ratio(self, symbol):
        """The last price over the previous close."""
        statistics = self.state.listings[symbol].statistics
        return statistics.mark / statistics.previous_close
