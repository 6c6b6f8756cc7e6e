"""The traders' marks, in short rounds whose seats the tests trade by hand."""

import re
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from app.cases.checking import check_case, play, play_out
from app.cases.library import BUILT_IN
from app.cases.marking.scheme import Criterion
from app.cases.marking.scoring import UNMARKED, points_of, score_seat
from app.cases.players.strategy import Strategy
from app.cases.reading import read_case
from app.cases.results import score_round
from app.cases.round import CaseRound
from app.cases.seats import simulated_entrant
from app.classroom.standings import net_profit_of, standings_of
from engine.model.events import refusal_in
from engine.model.orders import OrderType, Side
from engine.model.prices import CENT
from engine.model.requests import NewOrder
from engine.model.times import SECOND
from gateways.api.classroom import Ranking, SeatRole
from gateways.api.errors import UserError
from gateways.api.scores import PenaltyKind
from gateways.api.training import Role

CASE = """
title = "Marks"
briefing = "Trade."
minutes = 1
market = { symbols = ["KRU"], start = 10:00:00, end = 10:04:00 }

[[roles]]
title = "Trader"
numbers = { way = "deal('buy', 'sell')" }
"""
PROFIT = 'criteria = [{ title = "P", points = 1, measure = "profit", best = 1e7, worst = -1e7 }]\n'
BREAKS_EVEN = 50
ORDER = 'orders = [{ side = "{way}", size = 30_000 }]\n'
RISE = '[[events]]\nat = "start + 30"\nheadline = "Good news"\nmove = 1\n'
TRADERS_CASES = "vwap-order", "block-tenders", "market-making", "index-rebalance", "robot-contest"


def criteria(*measures):
    each = (f'{{ title = "{name}", points = 1, measure = "{name}" }}' for name in measures)
    return f"criteria = [{', '.join(each)}]\n"


class Table:
    """A running round with the seats Ann and Bob."""

    def __init__(self, path):
        entrants = [
            simulated_entrant(number, Role.TRADER, "", name)
            for number, name in enumerate(("Ann", "Bob"), 1)
        ]
        self.round = CaseRound.create(path, read_case(path), 3, entrants)
        self.market = self.round.market
        self.round.start()
        self.wait(5)

    def wait(self, seconds):
        self.market.run_until(self.market.now + seconds * SECOND)
        self.market.commit()

    def best(self, side):
        return self.market.state.listings["KRU"].quote.best(side).price

    def send(self, name, side, size, price=None, *, for_client=False, account=""):
        seat = self.round.seats[name]
        order = NewOrder(
            owner=seat.member.owner(),
            symbol="KRU",
            side=side,
            size=size,
            account=account or seat.member.account,
            price=price,
            type=OrderType.LIMIT if price else OrderType.MARKET,
            parent=seat.orders[0].parent_id if for_client else 0,
        )
        assert refusal_in(self.market.execute(order)) is None
        self.market.commit()

    def work(self, name, size):
        self.send(name, self.round.seats[name].orders[0].side, size, for_client=True)

    def live(self, name):
        return score_seat(self.round, name)

    def finish(self):
        play_out(self.round)
        return {score.seat: score for score in score_round(self.round).seats}


@pytest.fixture
def table(tmp_path):
    opened = []

    def open_table(role):
        (path := tmp_path / "marks.toml").write_text(CASE + role)
        opened.append(Table(path))
        return opened[-1]

    yield open_table
    for one in opened:
        one.round.close()


def test_a_sweep_shows_a_loss_live_in_a_class_and_in_the_end(table):
    at = table(PROFIT)
    at.send("Ann", Side.BUY, 100_000)
    firm = at.round.seats["Ann"].member.firm
    last = at.market.state.listings["KRU"].statistics.mark

    assert at.market.state.positions[firm, "KRU"].unrealised(last) > 0
    for _ in range(3):
        assert net_profit_of(at.market, firm) < 0
        assert at.live("Ann").score < BREAKS_EVEN
        at.wait(15)
    assert "at the fair price" in at.finish()["Ann"].criteria[0].measured
    assert at.finish()["Ann"].score < BREAKS_EVEN


def test_the_leaderboard_ranks_by_net_profit_or_by_the_rounds_score():
    def seat(name, role, profit, net_profit, score):
        figures = {"profit": profit, "net_profit": net_profit, "score": score, "breakers": 1}
        return SimpleNamespace(name=name, role=role, removed=False, results=(), **figures)

    seats = [
        seat("Sweeper", SeatRole.TRADER, 900, -400, None),
        seat("Patient", SeatRole.TRADER, 100, 80, 61.5),
        seat("Controller", SeatRole.OPERATIONS, 0, 0, 70.0),
    ]

    by_profit, by_case = (standings_of(seats, by) for by in (Ranking.PROFIT, Ranking.CASE))

    assert [(x.name, x.profit) for x in by_profit] == [("Patient", 80), ("Sweeper", -400)]
    assert [(x.name, x.score, x.profit) for x in by_case] == [
        ("Controller", 70.0, 0),
        ("Patient", 61.5, 0),
        ("Sweeper", None, 0),
    ]


def test_a_live_score_never_reads_the_fair_price(table, monkeypatch):
    measures = "vwap_cost", "impact", "spread_paid", "pace", "close_tracking", "at_close"
    own = (
        '{ title = "P", points = 1, measure = "profit", best = 1, worst = 0 }, '
        '{ title = "F", points = 1, formula = "fair > mid" }, '
        '{ title = "B", points = 1, measure = "impact", best = "fair" }]'
    )
    at = table(ORDER + criteria(*measures).replace("]", f", {own}"))
    at.work("Ann", 1_000)
    at.send("Ann", Side.BUY, 1_000)
    monkeypatch.delattr("app.cases.truth.HiddenPrices.price_at")

    *shown, formula, bound = at.live("Ann").criteria

    assert not any("fair" in one.measured or UNMARKED in one.measured for one in shown)
    assert formula.measured == bound.measured == "This is marked when the round ends."


def test_a_seat_gains_nothing_from_a_friend_who_pays_it_the_spread(table):
    at = table(PROFIT.replace("1e7", "1e6"))
    bid, offer = at.best(Side.BUY) + CENT, at.best(Side.SELL) - CENT
    assert bid < offer
    for _ in range(5):
        for side, price in (Side.BUY, bid), (Side.SELL, offer):
            at.send("Ann", side, 20_000, price)
            at.send("Bob", side.opposite, 20_000, price)

    ann, bob = at.finish().values()

    assert at.market.state.positions[at.round.seats["Ann"].member.firm, "KRU"].realised > 0
    assert "for trading with other seats" in ann.criteria[0].measured
    assert bob.criteria[0].earned < ann.criteria[0].earned == BREAKS_EVEN


def test_crossing_two_client_orders_costs_as_much_as_the_crowd_would(table):
    at = table(ORDER + criteria("spread_paid"))
    mid = (at.best(Side.BUY) + at.best(Side.SELL)) // (2 * CENT) * CENT
    for name, seat in at.round.seats.items():
        at.send(name, seat.orders[0].side, 30_000, mid, for_client=True)

    assert [score.criteria[0].earned for score in at.finish().values()] == [0, 0]


def test_a_loss_counts_in_whatever_account_it_was_booked(table):
    at = table(PROFIT)
    at.send("Ann", Side.BUY, 50_000, account="12345678")

    assert at.finish()["Ann"].criteria[0].measured.startswith("You lost")


def test_a_rushed_order_is_dear_though_the_market_then_goes_its_way(table):
    at = table(ORDER + criteria("vwap_cost", "pace", "completion") + RISE)
    buyer = next(x.name for x in at.round.seats.values() if x.orders[0].side is Side.BUY)
    at.work(buyer, 30_000)

    cost, pace, completion = at.finish()[buyer].criteria

    assert "better than the crowd's VWAP, and" in cost.measured
    assert "worse with the market's drift taken out" in cost.measured
    assert (pace.earned, completion.earned) == (0, completion.points)


def test_a_part_of_an_order_earns_only_that_part_of_the_points(table):
    at = table(
        ORDER + criteria("impact", "completion").replace('"impact" }', '"impact", best = 40 }')
    )
    at.work("Ann", 3_000)

    ann, bob = at.finish().values()

    assert [one.earned for one in ann.criteria] == [5, 5]
    assert (
        ann.criteria[1].measured == "You filled 3,000 of 30,000 shares within the client's terms."
    )
    assert bob.score == 0


def test_tenders_are_judged_by_whether_they_paid(table):
    tenders = (
        f'{{ side = "buy", size = 10_000, price = "mid * {ratio}" }}'
        for ratio in (0.995, 0.995, 1, 1, 1)
    )
    at = table(f"tenders = [{', '.join(tenders)}]\n" + criteria("tender_choices"))
    for number, accept in enumerate((True, False, True, False), 1):
        assert at.round.answer_tender("Ann", number, accept, None) is None

    assert at.finish()["Ann"].criteria[0].measured == (
        "You judged 2 of 5 tenders well. You took 1 that did not cover the cost of unwinding, "
        "and declined 1 that would have paid, and let 1 expire."
    )


def test_a_breaker_and_a_limit_cost_points_and_say_why(table):
    limit = 'limits = [{ title = "Position", value = "abs(position)", most = 500, fine = 7 }]\n'
    at = table(limit + 'criteria = [{ title = "Here", points = 1, formula = "true" }]')
    at.send("Ann", Side.BUY, 2_000_000)
    at.wait(2)
    live = at.round.task_of("Ann").penalties

    ann, bob = at.finish().values()

    breaker, fine = (x for x in ann.penalties if x.kind is not PenaltyKind.ALERT)
    assert (breaker.points, fine.points, bob.score) == (15, 7, 100)
    assert breaker.text.startswith("Your order in KRU tripped the 3% dynamic breaker at")
    assert {breaker, fine} <= set(live)
    assert replace(ann, penalties=(breaker, fine)).score == 78
    assert replace(ann, penalties=(replace(breaker, waiver="Asked to."), fine)).score == 93


def test_a_criterion_that_cannot_be_worked_out_leaves_the_others_marked(table):
    faulty = '{ title = "A", points = 1, formula = 1, best = "1 + 1", worst = 2 }'
    at = table(f'criteria = [{faulty}, {{ title = "B", points = 3, formula = 0.5 }}]')

    broken, whole = at.finish()["Ann"].criteria

    assert broken.measured.startswith(f"{UNMARKED} roles[1].criteria[1]: best and worst")
    assert (broken.earned, whole.earned) == (0, 37.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("best = 1", "either a measure or a formula"),
        ('measure = "haste"', "haste is not one of completion"),
        ('measure = "profit", best = 5', "needs `worst`"),
        ('measure = "pace", terms = { traded = 5 }', "takes no `traded`"),
        ("formula = 1, best = 3, worst = 3", "must differ from worst"),
    ],
)
def test_a_faulty_criterion_is_refused_with_its_place(table, keys, message):
    with pytest.raises(UserError, match=rf"roles\[1\].criteria\[1\].*{message}"):
        table(f'criteria = [{{ title = "A", points = 1, {keys} }}]')


def test_weights_become_whole_points_that_add_up_to_a_hundred():
    assert points_of([Criterion("", weight) for weight in (1, 1, 0, 1)]) == [34, 33, 0, 33]


@pytest.mark.full_size
@pytest.mark.parametrize("name", TRADERS_CASES)
def test_the_model_beats_doing_nothing_rushing_and_ramping(name):
    assert check_case(BUILT_IN / f"{name}.toml", [71]).faults == []


@pytest.mark.full_size
def test_the_strategies_in_between_rank_in_between():
    path = BUILT_IN / "vwap-order.toml"
    lineup = [(Role.TRADER, strategy) for strategy in list(Strategy)[:7]]

    result, strategies, faults = play(path, read_case(path), 72, lineup)

    score = {strategies[seat.seat]: seat.score for seat in result.seats}
    middling = score[Strategy.IMPATIENT], score[Strategy.LATE]
    poor = score[Strategy.RUSHING], score[Strategy.RAMPING], score[Strategy.HALF_DONE]
    assert score[Strategy.MODEL] > max(middling)
    assert min(middling) > max(poor) > score[Strategy.NOTHING]
    assert (faults, len(result.tapes)) == ([], 1)
    assert {fill.seat for fill in result.tapes[0].fills} == {
        seat for seat, strategy in strategies.items() if strategy is not Strategy.NOTHING
    }


def test_a_tender_counts_though_nothing_has_traded_since(table):
    at = table('tenders = [{ side = "buy", size = 1_000, price = "mid * 0.99" }]\n' + PROFIT)
    at.send("Ann", Side.BUY, 1)
    before = at.live("Ann").score
    assert at.round.answer_tender("Ann", 1, True, None) is None
    at.market.commit()

    assert at.live("Ann").score > before


@pytest.mark.full_size
def test_tenders_that_cancel_out_are_not_unwinding(table):
    both = '{ side = "buy", size = 900, price = "mid * 0.99" }, '
    both += '{ side = "sell", size = 900, price = "mid * 1.01" }'
    at = table(f"tenders = [{both}]\n" + PROFIT.replace(" }", ", terms = { traded = 900 } }"))
    for number in 1, 2:
        assert at.round.answer_tender("Ann", number, True, None) is None
    at.market.commit()

    [profit] = at.live("Ann").criteria

    assert (profit.earned, profit.measured[:8]) == (0, "You made")
    assert "only 0 of the 900 shares expected on the book" in profit.measured
    price = at.best(Side.BUY) + CENT
    at.send("Ann", Side.BUY, 900, price)
    at.send("Bob", Side.SELL, 900, price)
    assert (at.live("Ann").score > 0, at.live("Bob").score) == (True, 0)


def test_an_order_for_one_share_does_not_narrow_the_spread_that_is_paid(table):
    at = table(ORDER + criteria("spread_paid"))
    side = at.round.seats["Ann"].orders[0].side
    far = at.best(side.opposite)
    at.send("Ann", side, 1, far - side.sign * CENT)
    at.work("Ann", 10)

    usual = at.market.crowd.plan_of(at.market.state, "KRU").half_spread_ppm / 100
    assert usual > 10_000 * CENT / far
    assert f"{usual:.1f} bp worse than the mid" in at.live("Ann").criteria[0].measured


@pytest.mark.full_size
def test_a_cost_is_what_the_trades_add_up_to_and_a_charge_is_given_apart(table):
    at = table(ORDER + criteria("impact"))
    [order] = at.round.seats["Ann"].orders
    arrival = at.market.state.parents[order.parent_id].arrival
    at.work("Ann", 20_000)
    price = at.best(order.side) + order.side.sign * CENT
    at.send("Ann", order.side, 10_000, price, for_client=True)
    at.send("Bob", order.side.opposite, 10_000, price)

    fills = [x for x in at.market.state.today.live_trades("KRU") if x.sides_of("RIVAL1")]
    average = sum(x.size * x.price for x in fills) / order.size
    paid = 10_000 * abs(average - arrival) / arrival
    text = at.live("Ann").criteria[0].measured
    assert text.startswith(f"Your fills were {paid:.1f} bp")
    assert text.endswith("bp is charged for trading with seats.")


@pytest.mark.parametrize("name", ["vwap-order", "flash-crash", "market-wide-halt"])
def test_a_clients_order_cannot_pass_with_nothing_for_pace(name):
    case = read_case(BUILT_IN / f"{name}.toml")
    scheme = case.roles[0].criteria
    points = dict(zip((one.measure for one in scheme), points_of(scheme), strict=True))

    assert 100 - points["pace"] <= case.pass_mark - 10


@pytest.mark.full_size
@pytest.mark.parametrize("strategy", [Strategy.MODEL, Strategy.IMPATIENT])
def test_a_market_maker_passes_only_by_standing_back_from_the_news(strategy):
    path = BUILT_IN / "market-making.toml"

    result, _, _ = play(path, read_case(path), 5, [(Role.TRADER, strategy)])

    assert result.seats[0].passed == (strategy is Strategy.MODEL)


@pytest.mark.full_size
def test_a_debrief_on_the_idx_counts_lots():
    path = BUILT_IN / "market-wide-halt.toml"

    result, _, _ = play(path, read_case(path), 5, [(Role.TRADER, Strategy.MODEL)])

    texts = [one.measured for one in result.seats[0].criteria]
    texts += [point.text for point in result.turning_points]
    assert any("lots within the client's terms" in text for text in texts)
    assert not [text for text in texts if re.search(r"\d shares", text)]
