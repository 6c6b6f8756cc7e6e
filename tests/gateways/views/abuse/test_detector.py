"""What the detectors may know, and their thresholds, memory and restarts."""

import ast
import gc
from pathlib import Path

import pytest
from msgspec import convert, to_builtins
from msgspec.structs import replace

from engine.model import events
from engine.model.reference.profile import AlertThresholds, Profile
from gateways.views import abuse
from gateways.views.abuse.detector import AbuseDetector
from gateways.views.surveillance import Surveillance
from tests.support.engine import idx, jse
from tests.support.surveillance import alerts, alerts_of, events_of


def spoof(market, firm="ALPHA"):
    market.open().quote(9_990, 10_010)
    bid = market.buy(20_000, 9_985, firm=firm)
    market.sell(500, firm=firm)
    return bid


def test_it_makes_no_difference_which_firms_are_simulated(market):
    market.cancel(spoof(market, "GANNET"))
    definition = market.exchange.definition
    members = tuple(replace(one, simulated=not one.simulated) for one in definition.members)

    [alert] = alerts(market)
    assert alert.firm == "GANNET"
    assert alerts_of(replace(definition, members=members), events_of(market)) == [alert]


def test_nothing_reads_the_instructors_events_or_the_members(market):
    staging = {events.ScenarioStarted, events.MarketShocked, events.StoryTold, events.Audited}
    nodes = [
        node
        for path in Path(abuse.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
    ]
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}

    assert not staging & set(AbuseDetector(market.exchange.definition, print).handlers)
    assert "firm" in attributes
    assert not attributes & {"simulated", "members", "login", "client_id", "instructor_settings"}


def test_the_thresholds_are_the_profiles(market):
    market.cancel(spoof(market))
    definition, limits = market.exchange.definition, jse().alerts
    strict = replace(limits, layering=replace(limits.layering, other_side_percent=1))
    definition = replace(definition, profile=replace(jse(), alerts=strict))

    assert len(alerts(market)) == 1
    assert alerts_of(definition, events_of(market)) == []


def test_a_profile_from_before_the_thresholds_gets_those_of_the_built_in_ones():
    stored = to_builtins(jse(), str_keys=True) | {"alerts": {"move_percent": 5}}

    assert convert(stored, Profile, str_keys=True).alerts == AlertThresholds()
    assert jse().alerts == idx().alerts == AlertThresholds()


def test_an_order_from_before_a_restart_is_known(market):
    market.open().quote(9_990, 10_010)
    bid = market.buy(20_000, 9_985)
    surveillance = Surveillance(market.exchange.definition)
    surveillance.resume([], market.state)

    for event in market.sell(500, firm="ALPHA") + market.cancel(bid):
        surveillance.apply(event)

    assert [(alert.kind, alert.firm) for alert in surveillance.alerts] == [("layering", "ALPHA")]


def size_of(root):
    """Count the objects that are reached through containers and the detectors' own classes."""
    seen, waiting = set(), [root]
    while waiting:
        if id(one := waiting.pop()) not in seen and not callable(one):
            seen.add(id(one))
            waiting += gc.get_referents(one)
    return len(seen)


@pytest.mark.full_size
def test_memory_stops_growing_even_on_a_paused_clock(market):
    handlers = (detector := AbuseDetector(market.exchange.definition, lambda alert: None)).handlers
    market.open()
    sizes = []
    for _ in range(2):
        for number in range(1_100):
            market.trade(100, 10_000 + number % 50)
            market.sell(100, 10_000, firm="BRAVO")
            market.buy(100, 10_000)
            market.cancel(market.sell(20_000, 10_100, firm="ALPHA"))
        for event in events_of(market):
            handlers.get(type(event), id)(event)
        market.steps.clear()
        sizes.append(size_of(detector))

    assert sizes[1] < 1.05 * sizes[0]


def test_a_fault_in_one_pattern_is_logged_once_and_stops_nothing(market, monkeypatch, caplog):
    monkeypatch.setattr("gateways.views.abuse.layering.Layering.entered", None)
    market.open().quote(9_990, 10_010)
    market.buy(100, 12_000)

    surveillance = Surveillance(market.exchange.definition)
    for event in events_of(market):
        surveillance.apply(event)

    assert [alert.kind for alert in surveillance.alerts] == ["order"]
    assert caplog.text.count("could not examine OrderAccepted") == 1
