"""Each built-in tour lasts what it says, and whatever one of its captions promises happens."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pytest

from app.tours.chapters import chapters_of
from app.tours.checking import play
from app.tours.library import TourLibrary
from app.training.reading import read_lesson, warnings_of
from engine.model.ids import trade_id
from engine.model.times import SECOND
from gateways.api.erroneous import ErroneousQuery
from gateways.views.erroneous.examine import examine_at_once

TOURS = TourLibrary(Path("no such folder")).paths()
LONGEST_CAPTION = 80
"""The characters in one line of a caption, at 1280x720."""
LETTERS_A_SECOND, SECONDS_TO_LOOK = 14, 3


class Promise(NamedTuple):
    """What a caption says: formulas that hold as its step begins and ends, and a headline."""

    now: str = "true"
    then: str = "true"
    news: str = ""


BEFORE_THE_OPEN = Promise(then="not instruments(session_not='opening_auction') and not last")
OPENS = Promise("session == 'opening_auction'", "open")
OPENED = Promise("trades(symbol=symbol, session='opening_auction').price == open")
MIXED = Promise(then="indices().first.advancers and indices().first.decliners")
TAKEOVER = Promise(then="session == 'volatility_auction'", news="takeover bid")
TRIPPED = Promise("sessions(symbol='KRU').breaker == 'dynamic' and stopped > dynamic * 1.03")
FIVE_MINUTES = Promise(then="300 <= now - sessions(symbol='KRU', cause='breaker').time <= 330")
SETTLED = Promise("trades(symbol='KRU', session='volatility_auction').price == last")
MISTYPED = Promise(
    "instruments(symbol='HGB').last < before * 0.9 and alerts(kind='order', firm='CEDAR')"
)
CANCELLED = (
    "trades(status='cancelled').count > 1 and not trades(status='cancelled', symbol_not='HGB')"
    " and not trades(symbol='HGB', status='live', time=slip, price_below=before * 0.95)"
)
CLOSES = Promise("session == 'closing_auction'", "trades(session='closing_auction', mine=true)")
CLOSED = Promise("not instruments(close=none)")
SPOOF = "alerts(kind='layering', symbol='TSL', firm='HADEDA')"

PROMISES = {
    "demo": {
        "This is Sandown": BEFORE_THE_OPEN,
        "The day opens": OPENS,
        "Karoo Resources opens": OPENED,
        "The market is open": MIXED,
        "News: Karoo": TAKEOVER,
        "The price would jump": TRIPPED,
        "For five minutes": FIVE_MINUTES,
        "It settles": SETTLED,
        "The control room halts": Promise(
            "instruments(symbol='MBK').session == 'halt'", news="pending an announcement"
        ),
        "The news comes": Promise(
            then="trades(symbol='MBK', session='reopening_auction')", news="profits are up"
        ),
        "A dealer mistypes": MISTYPED,
        "Operations cancels": Promise(CANCELLED, news="are cancelled"),
        "The rest of the day": Promise(then="now == clock('16:50')"),
        "The closing auction": CLOSES,
        "The index ends": CLOSED,
    },
    "board": {
        "This is a working model": BEFORE_THE_OPEN._replace(now="now == clock('08:57')"),
        "Each tile": BEFORE_THE_OPEN,
        "Here is one": Promise("symbol == 'KRU'"),
        "Where the lines cross": OPENS,
        "It opens": OPENED,
        "The market is open": MIXED,
        "A broker's desk": Promise("bid < offer"),
        "Our trader bids": Promise("orders(size=2000, price=patient, status='open', filled=0)"),
        "Why has it not traded": Promise("patient < offer"),
        "The trader raises": Promise("orders(size=2000).filled == 2000"),
        "A pension fund": Promise("position < 10000", "position == 5000 + 2000 + 12000"),
        "The market saw only": Promise(
            "orders(time_above=now - 301).count > 5"
            " and not orders(time_above=now - 301, size_above=3000)"
        ),
        "A circuit breaker guards": Promise("session == 'continuous'"),
        "News: Karoo": TAKEOVER,
        "The breaker stops": TRIPPED,
        "“Why?” gives the rule": TRIPPED,
        "Only Karoo": Promise(then="instruments(session_not='continuous').count == 1"),
        "For five minutes": FIVE_MINUTES,
        "The auction settles": SETTLED,
        "The breaker's lines move": Promise("dynamic == last", "session == 'continuous'"),
        "How is the market doing": MIXED,
        "Bad news": Promise(news="investment grade"),
        "The selling spreads": Promise(then="not indices(percent_above=0)"),
        "The index is down": Promise(
            "indices().first.percent < -3 and not sessions(session='halt')"
        ),
        "This is Market Operations": Promise("alerts(kind='move').count > 10"),
        "Now a cheat": Promise(f"not {SPOOF}"),
        "A firm pretends": Promise("shown.count >= 3"),
        "Others are fooled": Promise(
            then="not orders(firm='HADEDA', symbol='TSL', status='open', size_above=10000) and"
            " orders(firm='HADEDA', symbol='TSL', side_not=shown.side, time_above=now - 20).filled"
        ),
        "Traders cannot see": Promise(SPOOF),
        "The alert names the firm, HADEDA": Promise(SPOOF),
        "The replay shows": Promise(SPOOF),
        "Operations notes": Promise(f"{SPOOF}.noted"),
        "Now an honest mistake": Promise("instruments(symbol='HGB').last == before"),
        "A dealer drops a digit": MISTYPED,
        "The review finds": MISTYPED,
        "Operations cancels": Promise(CANCELLED),
        "The whole market is told": Promise(news="are cancelled"),
        "The rest of the day": Promise(news="Financials"),
        "A cut in interest rates": Promise(
            "indices().first.percent < -3", "-2.5 < indices().first.percent", "cuts its rate"
        ),
        "At ten to five": Promise("not instruments(session_not='closing_auction')"),
        "It is the day's biggest": CLOSES,
        "Karoo closes": Promise(
            "trades(symbol='KRU', session='closing_auction').size > max("
            "trades(symbol='KRU', session='opening_auction').size,"
            "trades(symbol='KRU', session='volatility_auction').size)"
        ),
        "The index ends": CLOSED,
    },
    "idx": {
        "This is a working model": BEFORE_THE_OPEN,
        "The day opens": OPENS,
        "Bank Kerinci Jaya opens": OPENED,
        "Shares trade in lots": Promise("orders(symbol='BKRJ').filled == 500 * 100"),
        "Each tile": MIXED,
        "News: a nickel miner": Promise(
            then="instruments(symbol='NKHM').last > 1975 * 1.15", news="ten-year contract"
        ),
        "No breaker pauses it": Promise(then="not sessions(cause='breaker')"),
        "Our trader bids 2,500": Promise("orders(price=2500, status='rejected')"),
        "“Why?” gives the rule": Promise("orders(price=2500, status='rejected')"),
        "Here the circuit breaker": Promise(then="session == 'continuous'"),
        "Bad news": Promise(news="investment grade"),
        "The index has fallen": Promise(
            "indices().first.percent <= -8 and not instruments(session_not='halt')"
        ),
        "The halt is automatic": Promise(
            "alerts(kind='breaker')",
            "now - sessions(session='halt').time == 30 * 60",
            "Market halted",
        ),
        "After the pause": Promise("not instruments(session_not='reopening_auction')"),
        "The bank re-opens": Promise(
            "trades(symbol='BKRJ', session='reopening_auction').price == last"
        ),
        "The morning runs on": Promise(
            then="indices(name='Energy').percent > indices().first.percent + 3", news="Energy"
        ),
        "Lunch": Promise("not instruments(session_not='break')"),
        "In the afternoon": Promise(
            "indices().first.percent < -8", "-5 < indices().first.percent", "cuts its rate"
        ),
        "The closing auction": CLOSES,
        "The index ends down": Promise(f"{CLOSED.now} and indices().first.percent < 0"),
    },
}
SOMETHING_TO_SEE = {
    "trader": "orders().count >= 4",
    "operations": "alerts().count >= 2",
    "market": "instruments().count >= 24",
    "curves": "instruments(symbol=symbol).indicative",
}
"""What must hold whenever a step shows a desk, or points at a part of one."""


class Frame(NamedTuple):
    """A step as it began."""

    caption: str
    at: int
    speed: int
    hold: int


def check_review(run):
    """The trades that the review marks must be those that the tour goes on to cancel."""
    market = run.market
    query = ErroneousQuery(run.shown.symbol, around=market.now)
    review = examine_at_once(market.state, market.history, market.now, query)
    marked = [trade_id(each.trade.id) for each in review.trades if each.outside]
    assert review.looks_erroneous
    assert review.news is None
    assert marked == list(run.script.value("", "wrong"))


@pytest.mark.parametrize("name", TOURS)
def test_each_chapter_has_what_to_say_and_the_question_that_will_be_asked(name):
    tour = read_lesson(TOURS[name])

    assert warnings_of(tour, TOURS[name]) == []
    for chapter in chapters_of(tour):
        paragraphs = tour.steps[chapter.steps.start - 1].notes.split("\n\n")
        assert [text.split(":")[0] for text in paragraphs] == ["Say", "They will ask", "Answer"]


@pytest.mark.full_size
@pytest.mark.parametrize("name", TOURS)
def test_a_tour_shows_all_that_it_promises_in_the_time_that_it_says(name):
    frames, last = [], Promise()

    for run, (words, promise) in zip(play(TOURS[name]), PROMISES[name].items(), strict=True):
        shown, market = run.shown, run.market
        assert shown.text.startswith(words)
        needs = (SOMETHING_TO_SEE.get(part, "true") for part in (shown.desk, shown.point))
        for formula in last.then, promise.now, *needs:
            assert run.script.value("", formula), f"{formula}, at {shown.text}"
        assert any(last.news in story.news.headline for story in market.history.news), last
        assert (shown.why is None) == (run.step.why is None), shown.text
        if shown.window == "review":
            check_review(run)
        frames.append(Frame(shown.text, market.now, run.speed, run.step.hold))
        last = promise

    lengths = [
        (after.at - frame.at) / SECOND / frame.speed if frame.speed else frame.hold
        for frame, after in pairwise([*frames, frames[-1]])
    ]
    for frame, seconds in zip(frames, lengths, strict=True):
        assert "–" not in frame.caption, "a formula has no value"
        assert len(frame.caption) <= LONGEST_CAPTION, frame
        assert seconds >= SECONDS_TO_LOOK + len(frame.caption) / LETTERS_A_SECOND, frame
    assert sum(lengths) == pytest.approx(60 * run.lesson.minutes, rel=0.05)
