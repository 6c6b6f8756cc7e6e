"""Shows a market's events to the detectors of abuse, and runs cases by hand among the crowd."""

from functools import cache

from app.setup.market_config import NewMarketOptions, build_market_config
from benchmarks.crowd_day import CrowdDay, one_share
from engine.model.prices import CENT
from gateways.api.alerts import PATTERN_KINDS
from gateways.views.surveillance import Surveillance
from tests.support.engine import MONDAY, Market


def alerts_of(definition, events):
    surveillance = Surveillance(definition)
    for event in events:
        surveillance.apply(event)
    return [alert for alert in surveillance.alerts if alert.kind in PATTERN_KINDS]


def events_of(market):
    return [event for _, events in market.steps for event in events]


def alerts(market):
    """The alerts of the five patterns that a market's day has raised so far."""
    return alerts_of(market.exchange.definition, events_of(market))


def named(market):
    """The kind and the firm of each of those alerts."""
    return [(alert.kind, alert.firm) for alert in alerts(market)]


def evidence(alert):
    return {each.label: each.value for each in alert.evidence}


@cache
def _config(name):
    return build_market_config(NewMarketOptions(name, day=MONDAY, seed=1))


class _RecordedDay(CrowdDay):
    def __init__(self, config):
        self.steps = []
        super().__init__(config)

    def execute(self, command):
        self.steps.append((command, super().execute(command)))
        return self.steps[-1][1]


class CrowdMarket(Market):
    """A `Market` of one built-in instrument, in which the crowd and the algorithms trade too."""

    def __init__(self, symbol, at="09:50", name="jse", seed=1):
        self.day = _RecordedDay(one_share(_config(name), symbol, seed))
        self.exchange, self.steps, self.symbol = self.day.exchange, self.day.steps, symbol
        self.to(at)

    @property
    def now(self):
        return self.day.now

    def send(self, command):
        return self.day.execute(command)

    def wait(self, seconds):
        self.day.run_until(self.now + round(seconds * 1000))

    def part(self, percent):
        """A percentage of the average daily volume, in whole lots."""
        instrument = self.listing.instrument
        return max(round(instrument.adv * percent / 100 / instrument.lot), 1) * instrument.lot

    def best(self, side, ticks=0):
        """The price in cents that is some ticks behind a side's best."""
        price = self.listing.quote.best(side).price
        return self.listing.ticks.step(price, -side.sign * ticks) / CENT

    def away(self, percent):
        """The valid price in cents that is a percentage from the last."""
        last = self.listing.statistics.mark
        return self.listing.ticks.nearest(round(last * (1 + percent / 100))) / CENT
