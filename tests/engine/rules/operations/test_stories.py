"""The instructor's shock to the market, and the News that the engine invents."""

import re
from datetime import timedelta

import pytest
from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model import actions, events
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.orders import Side
from engine.model.reference.instruments import Instrument
from engine.model.refusals import Code
from engine.model.sessions import Scope
from tests.support.engine import MONDAY, Market, cents, code, only

DIRECTION = re.compile(r"\b(rise|rises|fall|falls|up|down|higher|lower|rally|drop|buy|sell)\b")


def market_of(*sectors, name="Acme"):
    shares = [
        Instrument(number, f"S{number}", name, "ZA01", cents(100), sector=sector)
        for number, sector in enumerate(sectors, 1)
    ]
    return Market(shares).open()


def break_news(**terms):
    return actions.StartScenario(scenario=Scenario(ScenarioKind.NEWS, "S1", **terms))


def news_of(happened):
    [announced] = only(events.Announced, happened)
    return announced.news


@pytest.mark.parametrize("word", ["G", "g", "FINANCIALS", " Financials "])
def test_a_sector_is_named_by_its_code_or_title_in_any_case(word):
    market = market_of("G", "Resources", "G")

    happened = market.send(actions.ShockMarket(sector=word, percent=7, author="Thandi"))

    assert only(events.MarketShocked, happened) == [
        events.MarketShocked(market.now, "Financials", Side.SELL, 7)
    ]
    assert news_of(happened).symbols == ("S1", "S3")
    assert (happened[-1].action, happened[-1].target) == (
        *("Shock a sector", f"{word.strip()} down 7%"),
    )


def test_a_large_sectors_story_names_as_many_shares_as_an_announcement_may():
    happened = market_of(*["G"] * 30).send(actions.ShockMarket(sector="G"))

    assert len(news_of(happened).symbols) == 20


@pytest.mark.parametrize(
    ("sectors", "known"),
    [
        (("Resources", "G"), "This market has Financials and Resources."),
        (("",), "This market's shares have none."),
        ([f"X{number:02}" for number in range(25)], "X18, X19 and 5 more."),
    ],
)
def test_an_unknown_sector_is_refused_with_the_known_ones(sectors, known):
    [refused] = market_of(*sectors).send(actions.ShockMarket(sector="Gold"))

    assert refused.refusal.text.startswith("There is no sector 'Gold'.")
    assert refused.refusal.text.endswith(known)


@pytest.mark.parametrize("percent", [0, -5, 51])
def test_a_shock_is_from_1_to_50_percent(percent):
    assert code(market_of("G").send(actions.ShockMarket(percent=percent))) == Code.BAD_SCENARIO


def test_a_shock_is_taken_in_a_halt_and_refused_once_the_day_s_trading_is_over():
    market = market_of("G")
    market.send(actions.HaltTrading(scope=Scope.SYMBOL, name="S1"))
    assert only(events.MarketShocked, market.send(actions.ShockMarket()))
    market.send(actions.ResumeTrading(scope=Scope.SYMBOL, name="S1"))
    market.to("17:02")

    [refused] = market.send(actions.ShockMarket())

    assert refused.refusal.text == "Trading is over for today, so a shock would move nothing."


def test_each_way_has_its_own_story_and_none_states_the_way():
    market = market_of("G")
    stories = [
        news_of(market.send(action))
        for side in [*Side] * 3
        for action in (
            break_news(side=side),
            actions.ShockMarket(side=side),
            actions.ShockMarket(side=side, sector="G"),
        )
    ]

    assert len({story.text for story in stories}) == 18
    for story in stories:
        assert not DIRECTION.search(f"{story.headline} {story.text}".lower())
        assert "SIMULATED" not in story.headline


@pytest.mark.parametrize(
    "action", [break_news(), actions.ShockMarket(), actions.ShockMarket(sector="G")]
)
def test_no_headline_comes_twice_in_a_day_even_across_a_restart(action):
    market = market_of("G")
    headlines = []
    for _ in range(8):
        headlines.append(news_of(market.send(action)).headline)
        market.exchange = Exchange(market.exchange.definition, market.exchange.snapshot())
    market.to("09:15", MONDAY + timedelta(1))

    assert len(set(headlines)) == 8
    assert news_of(market.send(action)).headline == headlines[0]


def test_the_instructors_headline_replaces_the_story_and_may_not_be_too_long():
    market = market_of("G")

    assert news_of(market.send(break_news(headline="Gold {0}"))).text == "Acme: Gold {0}"
    assert code(market.send(break_news(headline="x" * 121))) == Code.BAD_ANNOUNCEMENT


@pytest.mark.parametrize(
    "action", [break_news(), break_news(headline="é" * 60), actions.ShockMarket()]
)
def test_invented_news_of_a_users_own_companies_says_simulated(action):
    market = market_of("G", name="株" * 80)
    own = replace(market.exchange.definition, own_companies=True)
    market.exchange = Exchange(own, market.exchange.snapshot())

    story = news_of(market.send(action))

    assert story.headline.startswith("SIMULATED: ")
    assert story.text.startswith("SIMULATED: ")
