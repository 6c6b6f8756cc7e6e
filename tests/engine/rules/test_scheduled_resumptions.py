"""A resumption that Market Operations schedules for later in the day."""

import pytest

from engine.exchange import Exchange
from engine.model import actions
from engine.model.refusals import Code
from engine.model.sessions import Session
from tests.support.engine import Market, code


@pytest.fixture
def market():
    market = Market().open("KRU", at=10_000)
    market.halt()
    return market


def resume_at(market, clock, name=None, scope="symbol", **terms):
    return market.act(actions.ResumeTrading, name, scope, when=market.time(clock), **terms)


def test_a_halt_lasts_until_its_scheduled_resumption_even_across_a_restart(market):
    resume_at(market, "10:00")
    market.exchange = Exchange(market.exchange.definition, market.exchange.snapshot())

    assert market.story(market.to("09:59:59")) == []
    assert market.listing.phase.halted_until == market.time("10:00")
    assert market.story(market.to("10:00")) == ["reopening auction"]


def test_a_new_time_replaces_the_old_and_halting_again_calls_it_off(market):
    resume_at(market, "10:00")
    resume_at(market, "10:30")
    assert market.story(market.to("10:15")) == []

    assert code(market.halt()) is None
    assert market.story(market.to("11:00")) == []
    assert code(market.halt()) is Code.ALREADY_HALTED


def test_resuming_sooner_leaves_no_schedule_for_the_next_halt(market):
    resume_at(market, "10:00")
    market.resume()
    market.halt()

    market.to("10:30")

    assert market.listing.session is Session.HALT


def test_each_scopes_halt_is_lifted_at_its_own_time(market):
    market.halt("ZA01", "segment")
    resume_at(market, "10:00")
    resume_at(market, "10:30", "ZA01", "segment")

    market.to("10:15")
    assert [halt.name for halt in market.listing.phase.halts] == ["ZA01"]
    market.to("10:30")
    assert market.listing.session is Session.REOPENING_AUCTION


@pytest.mark.parametrize(
    ("clock", "terms"), [("09:00", {}), ("23:00", {}), ("10:00", {"skip_call": True})]
)
def test_a_resumption_that_could_not_be_kept_is_refused(market, clock, terms):
    assert code(resume_at(market, clock, **terms)) is Code.BAD_RESUMPTION
