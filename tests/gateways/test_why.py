import msgspec
import pytest

from engine import commands
from engine.events import Printed
from gateways.history import History
from gateways.why.answer import Question, Subject
from gateways.why.explain import explain
from tests.support.engine import jakarta, only, order_in, pegged, stop, trade_in


def ask(market, question, firm="ALPHA"):
    history = History(market.exchange.definition)
    for _, events in market.steps:
        history.follow(events)
    return explain(market.state, history, question, firm)


def of_order(market, placed, firm="ALPHA"):
    return ask(market, Question(Subject.ORDER, order_in(placed).id), firm)


def of_session(market, firm="ALPHA", at=None):
    return ask(market, Question(Subject.SESSION, at or market.now, market.symbol), firm)


def said(answer):
    return " ".join(answer.reasons)


def reveal(market):
    market.send(commands.SetStage(revealed=True))


def test_a_breaker_gives_the_reference_the_tolerance_and_the_price(market):
    market.open(at=10_000).sell(10, at=10_350)
    bought = market.buy(10)

    for answer in of_session(market), of_order(market, bought):
        assert "The dynamic reference was 10,000" in said(answer)
        assert "10,350 is 3.50% above that, and the dynamic breaker is 3%" in said(answer)


def test_an_earlier_session_keeps_its_own_reason(market):
    market.open(at=10_000).sell(10, at=10_350)
    market.buy(10)
    tripped = market.now
    market.to("09:30")
    market.halt(reason=2)

    assert "halted KRU: announcement expected" in said(of_session(market))
    assert "10,350 is 3.50% above" in said(of_session(market, at=tripped))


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

    assert reason in said(answer)
    assert answer.reckoning.chosen.price == made.price == price * 1000
    assert [(row.demand, row.supply) for row in answer.reckoning.candidates] == [
        (
            sum(size for at, size in bids.items() if at >= each),
            sum(size for at, size in offers.items() if at <= each),
        )
        for each in sorted(bids.keys() | offers.keys())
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
        assert answer.reckoning is None
        assert "Step" not in said(answer)
    reveal(market)
    for each in questions:
        assert ask(market, each).reckoning.chosen.supply == 787


def test_a_resting_order_is_told_of_the_queue_only_what_its_desk_may_see(market):
    market.open().quote(9_990, 10_010, size=731)
    market.buy(55, at=9_985, firm="CEDAR")
    placed = market.buy(10, at=9_980)

    assert of_order(market, placed).reasons == (
        "The best offer is 10,010, which is 30 from its limit of 9,980.",
        "Others are ahead at a better price: the best is 9,990.",
    )
    reveal(market)
    assert "behind 2 orders for 786 shares" in said(of_order(market, placed))


def test_another_firm_s_order_is_as_unknown_as_one_that_never_was(market):
    theirs = market.open().sell(10, at=10_010)

    assert of_order(market, theirs) == ask(market, Question(Subject.ORDER, 999))
    assert "no bid to trade with" in said(of_order(market, theirs, "BRAVO"))
    assert "no bid to trade with" in said(of_order(market, theirs, None))


def test_a_trade_is_explained_from_each_side_and_names_no_firm(market):
    market.open().sell(10, at=10_010)
    question = Question(Subject.TRADE, trade_in(market.buy(10, at=10_020)).id)

    answers = [ask(market, question, firm) for firm in ("ALPHA", "BRAVO", "CEDAR")]

    assert "Your buy order took the best that was waiting" in said(answers[0])
    assert "Your order was waiting at 10,010" in said(answers[1])
    assert "An order arrived" in said(answers[2])
    assert not any(firm in msgspec.json.encode(answers) for firm in (b"ALPHA", b"BRAVO"))


def test_an_unpublished_report_is_unknown_to_a_third_firm(market):
    asked = Question(Subject.TRADE, trade_in(market.open().report(to="BRAVO")).id)

    assert "is pending" in said(ask(market, asked, "BRAVO"))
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

    assert reason in said(of_order(market, market.buy(**{"size": 10} | terms)))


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

    assert reason in said(of_session(market))


def test_sizes_are_in_lots_where_the_market_trades_them():
    market = jakarta()

    assert of_order(market, market.buy(300, at=4_500)).title == "Buy 3 lots of ONE, at 4,500: open"
