import msgspec
import pytest

from engine.model import actions
from engine.model.events import Printed
from engine.model.sessions import Session
from gateways.api.why import Question, Subject
from gateways.views.history import History
from gateways.views.why.explain import explain
from tests.support.engine import Market, jakarta, listed, only, order_in, pegged, stop, trade_in


def ask(market, question, firm="ALPHA"):
    history = History(market.exchange.definition)
    for _, events in market.steps:
        history.apply(events)
    return explain(market.state, history, question, firm)


def of_order(market, placed, firm="ALPHA"):
    return ask(market, Question(Subject.ORDER, order_in(placed).id), firm)


def of_session(market, firm="ALPHA", at=None):
    return ask(market, Question(Subject.SESSION, at or market.now, market.symbol), firm)


def reasons_text(answer):
    return " ".join(answer.reasons)


def reveal(market):
    market.send(actions.SetInstructorSettings(revealed=True))


def test_a_breaker_gives_the_reference_the_tolerance_and_the_price(market):
    market.open(at=10_000).sell(10, at=10_350)
    bought = market.buy(10)

    for answer in of_session(market), of_order(market, bought):
        assert "The dynamic reference was 10,000" in reasons_text(answer)
        assert "10,350 is 3.50% above that, and the dynamic breaker is 3%" in reasons_text(answer)


def test_an_earlier_session_keeps_its_own_reason(market):
    market.open(at=10_000).sell(10, at=10_350)
    market.buy(10)
    tripped = market.now
    market.to("09:30")
    market.halt(reason=2)

    assert "halted KRU: announcement expected" in reasons_text(of_session(market))
    assert "10,350 is 3.50% above" in reasons_text(of_session(market, at=tripped))


@pytest.mark.parametrize(
    ("bids", "offers", "price", "reason"),
    [
        ({10_010: 30}, {10_000: 10, 10_010: 20}, 10_010, "Step 1, volume, decided"),
        (
            {10_010: 20, 10_000: 5},
            {10_000: 20, 10_010: 9},
            10_000,
            "10,000 leaves the least over: 5",
        ),
        ({10_020: 30}, {10_010: 20}, 10_020, "with the buyers, so the highest is taken"),
        ({10_020: 20}, {10_010: 20}, 10_010, "10,010 is nearest the reference, 10,000"),
        ({10_020: 20}, {9_990: 20}, 10_000, "10,000 is the reference"),
    ],
)
def test_an_uncrossing_gives_its_table_and_the_step_that_decided(
    market, bids, offers, price, reason
):
    for send, orders in (market.buy, bids), (market.sell, offers):
        for at, size in orders.items():
            send(size, at)
    made = trade_in(market.to("09:15"))

    answer = ask(market, Question(Subject.TRADE, made.id), None)

    assert reason in reasons_text(answer)
    assert answer.auction_table.chosen.price == made.price == price * 1000
    assert [(row.demand, row.supply) for row in answer.auction_table.candidates] == [
        (
            sum(size for at, size in bids.items() if at >= each),
            sum(size for at, size in offers.items() if at <= each),
        )
        for each in sorted({*bids, *offers, price})
    ]


def test_a_trader_sees_an_auction_s_table_only_while_depth_is_revealed(market):
    placed = market.buy(30, at=10_010)
    market.sell(10, at=10_000)
    market.sell(777, at=10_010)
    in_the_call = of_session(market)
    [shown] = only(Printed, market.to("09:15"))
    questions = [
        Question(Subject.ORDER, order_in(placed).id),
        Question(Subject.TRADE, shown.print.id),
        Question(Subject.SESSION, market.now, "KRU"),
    ]

    for answer in in_the_call, *(ask(market, each) for each in questions):
        assert answer.auction_table is None
        assert "Step" not in reasons_text(answer)
    reveal(market)
    for each in questions:
        assert ask(market, each).auction_table.chosen.supply == 787


def test_a_resting_order_is_told_of_the_queue_only_what_its_desk_may_see(market):
    market.open().quote(9_990, 10_010, size=731)
    market.buy(55, at=9_985, firm="CEDAR")
    placed = market.buy(10, at=9_980)

    assert of_order(market, placed).reasons == (
        "The best offer is 10,010, which is 30 from its limit of 9,980.",
        "Others are ahead at a better price: the best is 9,990.",
    )
    reveal(market)
    assert "behind 2 orders for 786 shares" in reasons_text(of_order(market, placed))


def test_another_firm_s_order_is_as_unknown_as_one_that_never_was(market):
    theirs = market.open().sell(10, at=10_010)

    assert of_order(market, theirs) == ask(market, Question(Subject.ORDER, 999))
    assert "no bid to trade with" in reasons_text(of_order(market, theirs, "BRAVO"))
    assert "no bid to trade with" in reasons_text(of_order(market, theirs, None))


def test_a_trade_is_explained_from_each_side_and_names_no_firm(market):
    market.open().sell(10, at=10_010)
    question = Question(Subject.TRADE, trade_in(market.buy(10, at=10_020)).id)

    answers = [ask(market, question, firm) for firm in ("ALPHA", "BRAVO", "CEDAR")]

    assert "Your buy order took the best that was waiting" in reasons_text(answers[0])
    assert "Your order was waiting at 10,010" in reasons_text(answers[1])
    assert "An order arrived" in reasons_text(answers[2])
    assert not any(firm in msgspec.json.encode(answers) for firm in (b"ALPHA", b"BRAVO"))


def test_an_unpublished_report_is_unknown_to_a_third_firm(market):
    asked = Question(Subject.TRADE, trade_in(market.open().report(to="BRAVO")).id)

    assert "is pending" in reasons_text(ask(market, asked, "BRAVO"))
    assert ask(market, asked, "CEDAR").title == "Nothing to explain"


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"at": 9_000, "tif": "ATC"}, "parked, unseen, until its session: the closing auction"),
        (stop(10_100), "for a trade at 10,100 or above. The last was at 10,000."),
        (
            {"size": 360_000, **pegged(mes=360_000)},
            "hidden at 10,000. Its minimum execution size is 360,000",
        ),
        ({"at": 9_000, "tif": "IOC"}, "10 shares expired"),
        ({"at": 9_000.5}, "That is reject code"),
    ],
)
def test_an_order_that_has_not_traded_says_why(market, terms, reason):
    market.open(at=10_000).quote(9_990, 10_010)

    assert reason in reasons_text(of_order(market, market.buy(**{"size": 10} | terms)))


def test_an_order_s_story_has_its_amendment_its_fill_and_who_cancelled_it(market):
    placed = market.open().buy(10, at=9_990)
    market.amend(placed, at=9_995)
    market.sell(4)
    market.cancel(placed)

    assert of_order(market, placed).reasons == (
        "Its own firm cancelled 6 shares at 09:15:00.",
        "At 09:15:00 it was amended, and lost its place in the queue.",
        "At 09:15:00, 4 shares filled at 9,995.",
    )


@pytest.mark.parametrize(
    ("at", "reason"),
    [
        (None, "Market orders for 5 shares would have been left"),
        (10_900, "would have uncrossed at 10,900"),
    ],
)
def test_an_extension_gives_its_cause(market, at, reason):
    market.sell(10, at or 10_000)
    market.buy(15, at)
    market.to("09:00:45")

    assert reason in reasons_text(of_session(market))


def test_sizes_are_in_lots_where_the_market_trades_them():
    market = jakarta()

    assert of_order(market, market.buy(300, at=4_500)).title == "Buy 3 lots of ONE, at 4,500: open"


@pytest.mark.parametrize(
    ("clock", "tif", "reason"),
    [
        ("12:05", "DAY", "It will be tested after the uncrossing"),
        ("16:55", "DAY", "continuous trading is over, so it will expire."),
        ("16:55", "GTC", "It waits for a trade at 10,100 or above on a later day."),
    ],
)
def test_a_stop_in_a_call_is_told_when_it_will_be_tested(clock, tif, reason):
    market = Market(listed("ZA03", close=10_148)).open(at=10_148)
    market.to(clock)

    answer = reasons_text(of_order(market, market.buy(10, **stop(10_100), tif=tif)))

    assert reason in answer
    assert "The last was at 10,148." in answer


def test_a_stop_in_a_volatility_auction_or_a_halt_is_told_when_it_will_be_tested(market):
    market.open(at=10_148).trade(10, at=11_000)
    placed = market.buy(10, **stop(10_100))
    assert "tested after the uncrossing" in reasons_text(of_order(market, placed))

    market.halt()

    assert "tested in continuous trading" in reasons_text(of_order(market, placed))


def test_a_stop_that_an_uncrossing_elects_is_not_said_to_have_had_its_price(market):
    market.trade(10, at=10_100)
    market.sell(10, at=10_150)
    placed = market.buy(10, **stop(10_100))
    market.to("09:01")

    answer = reasons_text(of_order(market, placed))

    assert "10 shares filled at 10,150" in answer
    assert "Everyone got that one price" not in answer


@pytest.mark.parametrize(
    ("bid", "offer", "hard", "reason"),
    [
        (None, None, None, "Other hidden orders can, at the target price, 100."),
        (98, None, 98, "the target price, 98, has reached its hard limit, 98"),
        (98, 104, 100, "the price that it follows, 101, has reached its hard limit, 100"),
    ],
)
def test_a_peg_without_a_price_says_what_it_lacks(bid, offer, hard, reason):
    market = Market(listed("ZA03", mrs=300)).open()
    for send, at in (market.buy, bid), (market.sell, offer):
        if at:
            send(10, at)

    assert reason in reasons_text(of_order(market, market.buy(300, **pegged(hard=hard))))


def test_a_trade_between_pegs_is_put_down_to_the_target_price():
    market = Market(listed("ZA03", mrs=300)).open()
    market.buy(300, **pegged())
    asked = Question(Subject.TRADE, trade_in(market.sell(300, **pegged())).id)

    for firm in "ALPHA", "BRAVO":
        assert "met at the target price, 100." in reasons_text(ask(market, asked, firm))


def test_a_parked_order_is_promised_only_a_session_that_is_still_to_come(market):
    placed = market.open().buy(10, at=9_000, tif="GFA")
    assert "at 16:50, or any call that comes sooner" in reasons_text(of_order(market, placed))

    market.to("17:02")

    assert "No session is scheduled for it today" in reasons_text(of_order(market, placed))


def test_a_late_closing_call_is_explained_and_gives_no_stale_time(market):
    placed = market.open().buy(10, at=10_000, tif="GDX")
    market.halt()
    market.to("17:01")
    market.resume()

    assert "from ending on time, so it runs until 17:06:00" in reasons_text(of_session(market))
    assert reasons_text(of_order(market, placed)).endswith("its session: the EOD volume auction.")


def test_trading_is_not_said_to_resume_after_the_close(market):
    market.to("17:02")
    market.halt()
    market.to("17:30")
    market.resume()

    assert "Trading has resumed" not in reasons_text(of_session(market))


def test_a_suspended_instrument_is_not_said_to_trade(market):
    market.open().act(actions.Suspend)

    assert of_session(market).reasons[-1].endswith("no order is taken until it is reinstated.")


def test_a_halt_keeps_its_reason_when_the_day_is_extended(market):
    market.to("17:30")
    market.halt(reason=2, session=Session.HALT_AND_CLOSE)
    market.act(actions.MoveSessionEnd, "JSE", "market", seconds=600)

    assert "halted and closed KRU: announcement expected" in reasons_text(of_session(market))


def test_an_order_whose_fill_is_cancelled_keeps_its_ending_and_its_entered_size(market):
    market.open().sell(10, at=10_000)
    market.sell(10, at=10_001)
    partly = market.buy(30, at=10_001, tif="IOC")
    market.sell(40, at=10_000)
    wholly = market.buy(40)

    market.bust(partly, wholly)

    assert "10 shares expired" in reasons_text(of_order(market, partly))
    assert "It has filled" not in reasons_text(of_order(market, partly))
    assert of_order(market, wholly).title == "Buy 40 shares of KRU, market: cancelled"


def test_a_corrected_price_is_not_said_to_be_the_waiting_order_s(market):
    made = market.open().trade(10, at=10_010)
    market.correct(made, at=10_000)

    assert ask(market, Question(Subject.TRADE, trade_in(made).id)).reasons == (
        "Market Operations has corrected it to this price and size.",
    )


def test_a_stop_in_a_call_that_the_closing_call_will_overtake_is_not_promised_a_test(market):
    market.open(at=10_148).to("16:48")
    market.trade(10, at=11_000)

    assert "so it will expire" in reasons_text(of_order(market, market.buy(10, **stop(10_100))))
