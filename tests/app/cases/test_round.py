"""A round deals each seat its tasks, holds it to them, and keeps the truth to itself."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from app.cases.checking import check_case
from app.cases.reading import case_warnings, read_case
from app.cases.round import CaseRound
from engine.model.actions import HaltTrading
from engine.model.orders import Side
from engine.model.parents import Algo, Benchmark, Tactic
from engine.model.prices import BP, CENT
from engine.model.requests import CancelParent, ChangeParent, Leg, ReportTrade, RevokeTrade
from engine.model.sessions import Scope, Session
from engine.model.times import SECOND
from engine.model.trades.trade import TradeType
from gateways.api.cases import RoundStage, TenderStatus
from gateways.api.errors import UserError
from gateways.api.training import Role
from tests.support.small_cases import (
    CRITERIA,
    ORDER,
    case_file,
    entrant,
    order,
    run_to,
    send,
    started,
)

EXAMPLE = Path(__file__).parents[3] / "docs/examples/first-case.toml"
CONTROLLER = f"""
[[roles]]
title = "Controller"
desk = "operations"
own_instrument = true
numbers = {{ culprit = "pick('FYNBOS', 'GANNET')" }}
{CRITERIA}
[[roles.events]]
at = "start + between(5, 15)"
do = [{{ action = "mistype_order", symbol = "{{symbol}}", way = "down", firm = "{{culprit}}" }}]
"""


def position(case_round, seat="Seat 1"):
    return case_round.value(seat, "position")


@pytest.mark.full_size
def test_the_manuals_example_passes_the_check():
    assert check_case(EXAMPLE, [1]).faults == []


def test_the_manuals_example_runs_to_its_end_and_stops_the_clock():
    assert case_warnings(read_case(EXAMPLE), EXAMPLE) == []
    case_round = started(EXAMPLE)
    [dealt] = case_round.seats["Seat 1"].orders

    assert not send(case_round, ChangeParent, parent_id=dealt.parent_id, tactic=Tactic(Algo.TWAP))
    run_to(case_round, 3_000)

    task = case_round.task_of("Seat 1")
    assert (task.stage, task.speed) == (RoundStage.FINISHED, 4)
    assert case_round.market.now == case_round.ends_at == case_round.starts_at + 1_200 * SECOND
    assert task.briefing.startswith("You trade KRU for 5 minutes.")
    assert task.duties[0].percent > 90
    assert position(case_round) == 0
    assert [tender.status for tender in task.tenders] == [TenderStatus.EXPIRED]
    assert not case_round.faults
    timetable = case_round.timetable()
    assert timetable[-1].text == "Karoo Resources loses a large contract"
    assert all(entry.done for entry in timetable)
    assert order(case_round, Side.BUY, 100) == "The round has ended."


def test_the_timetable_names_a_tenders_client_and_says_which_times_are_not_fixed(tmp_path):
    more = """[[roles.tenders]]\nat = "start + deal(10, 20)"\nside = "buy"\nsize = 100
price = "mid"\nclient = "An insurer"\n[[roles.news]]\ntext = "Hello"\nwhen = "position > 0"\n"""
    path = case_file(tmp_path, more)
    case_round = CaseRound.create(path, read_case(path), 1, [entrant(1), entrant(2)])

    assert [entry.text.partition(": ")[2] for entry in case_round.timetable()] == [
        "a tender (An insurer), and later for other seats",
        "private news, at any time until this, once its condition is met",
    ]


def test_a_seat_cannot_escape_its_client_order_or_trade_off_the_book(tmp_path):
    path = case_file(tmp_path, ORDER + "by_hand = true\n[[roles.positions]]\nsize = -500")
    case_round = CaseRound.create(path, read_case(path), 1, [entrant(1)])
    seat = case_round.seats["Seat 1"]
    [dealt] = seat.orders
    assert order(case_round, Side.BUY, 100) == "The round has not started."
    case_round.start()

    def change(**terms):
        return send(case_round, ChangeParent, parent_id=dealt.parent_id, **terms)

    assert "Only the client" in send(case_round, CancelParent, parent_id=dealt.parent_id)
    assert "size" in change(size=100)
    assert "end time" in change(until=dealt.until - SECOND)
    assert "benchmark" in change(benchmark=Benchmark.ARRIVAL)
    assert "closing auction" in change(tactic=Tactic(at_close=True))
    assert "limit" in change(remove_limit=True)
    assert "limit" in change(limit=dealt.limit + CENT)
    assert "by hand" in change(tactic=Tactic(Algo.VWAP))
    assert change(size=dealt.size, until=dealt.until, limit=dealt.limit - CENT) is None
    assert "order book" in send(case_round, RevokeTrade, trade_id=seat.position_trades[0])
    terms = {"side": Side.BUY, "size": 500, "price": dealt.limit, "own": Leg(seat.member.account)}
    assert "order book" in send(
        case_round, ReportTrade, type=TradeType.GIVE_UP, counterparty="ELAND", **terms
    )
    assert position(case_round) == -500


@pytest.mark.parametrize("profile", ["jse", pytest.param("idx", marks=pytest.mark.full_size)])
def test_tenders_are_accepted_priced_declined_or_left_to_expire(tmp_path, profile):
    tender = '[[roles.tenders]]\nside = "{}"\nsize = 1030\nseconds = 5\n{}\n'
    terms = [("buy", 'price = "mid * 0.99"'), *[("sell", 'reserve = "mid"')] * 4]
    symbols = {"KRU": "BKRJ", "MBK": "TLNU"} if profile == "idx" else {}
    more = "".join(tender.format(*each) for each in terms)
    case_round = started(case_file(tmp_path, more, market=f'profile = "{profile}"', **symbols), 2)
    seat, state = case_round.seats["Seat 1"], case_round.market.state
    size, reserve = 1_000 if symbols else 1_030, seat.tenders[1].reserve

    def answer(number, accept=True, price=None):
        return case_round.answer_tender("Seat 1", number, accept, price)

    assert "has named the price" in answer(1, price=CENT)
    assert answer(1) is None
    assert position(case_round) == size
    assert "already" in answer(1)
    assert "no such" in answer(6)
    assert "no such" in answer(0)
    assert "Name a price" in answer(2)
    assert case_round.task_of("Seat 1").tenders[1].price is None
    assert answer(2, price=reserve + CENT) is None
    assert position(case_round) == size
    assert answer(3, price=reserve) is None
    assert position(case_round) == 0
    assert answer(4, accept=False) is None
    run_to(case_round, 10)
    assert "expired" in answer(5, price=reserve)

    statuses = [tender.status for tender in case_round.task_of("Seat 1").tenders]
    assert statuses == ["accepted", "lost", "accepted", "declined", "expired"]
    trade = state.today.trades[seat.tenders[2].trade_id]
    assert (trade.price, trade.size, trade.print_id) == (reserve, size, 0)
    assert position(case_round, "Seat 2") == 0


def test_a_limit_fines_each_breach_and_leaves_out_the_clients_shares(tmp_path):
    limit = '[[roles.limits]]\ntitle = "Position"\nvalue = "abs(position)"\nmost = 500\nevery = 10'
    case_round = started(case_file(tmp_path, ORDER + limit))
    seat = case_round.seats["Seat 1"]
    [dealt] = seat.orders

    order(case_round, Side.BUY, 1_000, dealt.limit, parent=dealt.parent_id)
    assert case_round.task_of("Seat 1").duties[0].percent == 11
    assert not seat.fines
    order(case_round, Side.BUY, 600)
    order(case_round, Side.SELL, 600)
    assert [fine.text for fine in seat.fines] == ["Position was 600, over the limit of 500."]
    order(case_round, Side.SELL, 750)
    run_to(case_round, 19)
    assert len(seat.fines) == 2
    run_to(case_round, 21)

    assert [fine.id for fine in seat.fines] == ["limit-1", "limit-2", "limit-3"]
    assert case_round.task_of("Seat 1").limits[0].percent == 150


@pytest.mark.full_size
def test_a_duty_to_quote_counts_the_seconds_with_both_sides_near_enough(tmp_path):
    duty = '[[roles.quotes]]\nsize = 200\nspread_bp = 250\nends = "start + 40"'
    case_round = started(case_file(tmp_path, duty))
    order(case_round, Side.BUY, 200, 9_900 * CENT)
    order(case_round, Side.SELL, 100, 10_100 * CENT)
    order(case_round, Side.SELL, 100, 10_300 * CENT)
    run_to(case_round, 10)
    order(case_round, Side.SELL, 100, 10_110 * CENT)
    run_to(case_round, 60)

    [quote] = case_round.seats["Seat 1"].quotes
    assert (quote.due_seconds, quote.met_seconds) == (40, 30)


def test_seats_draw_their_own_tasks_with_balanced_sides_and_see_no_others(tmp_path):
    tasks = """numbers = { way = "deal('buy', 'sell')", tip = "between(1000000, 9999999)" }
    orders = [{ side = "{way}", size = "between(900, 1100)" }]
    news = [{ text = "Tip {tip}", when = "now >= start + 2" }]"""
    case_round = started(case_file(tmp_path, tasks), 4)
    run_to(case_round, 2)

    dealt = [seat.orders[0] for seat in case_round.seats.values()]
    assert sum(one.side.sign for one in dealt) == 0
    assert len({one.size for one in dealt}) > 1
    tips = {name: case_round.text(name, "Tip {tip}") for name in case_round.seats}
    for name in tips:
        told = repr(case_round.task_of(name))
        assert [other for other, tip in tips.items() if tip in told] == [name]
    assert case_round.scale("KRU") == 2


def test_no_trading_moves_the_fair_price_even_just_before_a_shock(tmp_path):
    events = """[[events]]\nat = 10:00:20\nheadline = "News"\nmove = 2
    [[events]]\nat = "10:00:40"\ndo = [{ action = "shock", symbol = "KRU", percent = 1 }]"""
    path = case_file(tmp_path, events)
    quiet, ramped = started(path), started(path)
    for second in 10, 39:
        run_to(ramped, second)
        order(ramped, Side.BUY, 60_000)
    for case_round in quiet, ramped:
        run_to(case_round, 120)

    assert ramped.fair_path("KRU") == quiet.fair_path("KRU")
    (_, first), *_, (_, fair) = quiet.fair_path("KRU")
    assert 1.025 < fair / first < 1.035
    assert quiet.market.crowd.memories["KRU"].fair_price == pytest.approx(fair, rel=5e-4)
    assert ramped.market.crowd.memories["KRU"].fair_price > fair * 1.0008


@pytest.mark.full_size
def test_each_controller_has_its_own_instrument_and_incident(tmp_path):
    case_round = started(case_file(tmp_path, CONTROLLER), 4, 2, spare=1)
    run_to(case_round, 20)
    late = case_round.add_seat(entrant(7, Role.OPERATIONS))

    mains = [seat.symbols[0] for seat in case_round.seats.values()]
    assert mains == ["KRU", "KRU2", "KRU", "KRU2", "KRU", "KRU2", "KRU3"]
    incidents = {incident.symbol: incident for incident in case_round.incidents}
    for name in "Seat 5", "Seat 6", late.name:
        incident = incidents[case_round.seats[name].symbols[0]]
        assert (incident.kind, incident.firm) == ("mistype", case_round.names(name)["culprit"])
        trades = case_round.market.state.today.trades_by_symbol[incident.symbol].values()
        assert any(t.at == incident.began and t.seller.owner.firm == incident.firm for t in trades)
    for target in "KRU", "KRU2":
        case_round.act("Seat 6", HaltTrading(scope=Scope.SYMBOL, name=target, reason=9998))
    sessions = [case_round.market.state.listings[symbol].session for symbol in ("KRU", "KRU2")]
    assert [session is Session.HALT for session in sessions] == [False, True]
    with pytest.raises(UserError, match="no instrument left for Seat 8"):
        case_round.add_seat(entrant(8, Role.OPERATIONS))


@pytest.mark.full_size
def test_an_empty_role_is_filled_and_a_firm_of_the_crowds_name_is_renamed(tmp_path):
    path = case_file(tmp_path, CONTROLLER)
    eland = replace(entrant(1), member=replace(entrant(1).member, firm="ELAND"))

    person, filler = CaseRound.create(path, read_case(path), 1, [eland]).seats.values()

    assert (person.member.firm, person.strategy) == ("ELAND2", "")
    assert (filler.desk, filler.strategy) == (Role.OPERATIONS, "model")


def test_a_late_seat_gets_its_share_of_the_order_and_no_stale_tender(tmp_path):
    tender = '[[roles.tenders]]\nside = "buy"\nsize = 100\nprice = "mid"\nseconds = 5'
    case_round = started(case_file(tmp_path, ORDER + tender))
    run_to(case_round, 40)

    seat = case_round.add_seat(entrant(2))

    assert ([dealt.size for dealt in seat.orders], seat.tenders) == ([6_000], [])
    assert order(case_round, Side.BUY, 100, seat="Seat 2") is None
    with pytest.raises(UserError, match="already"):
        case_round.add_seat(entrant(2))


def test_a_fault_in_a_running_round_ends_only_its_own_task(tmp_path):
    tasks = """[[roles.orders]]\nat = 10:00:05\nside = "buy"\nsize = "close"
    [[roles.news]]\nat = 10:00:10\ntext = "Still here" """
    case_round = started(case_file(tmp_path, tasks, top='ends_when = "now >= start + 15"'))
    run_to(case_round, 120)

    [fault] = case_round.faults
    assert "line 17: roles[1].orders[1].size: 'close' is '–', and not a number" in fault
    assert case_round.timetable()[0].text.startswith("Fault in roles[1].orders[1].size")
    assert [news.text for news in case_round.task_of("Seat 1").news] == ["Still here"]
    assert case_round.ends_at == case_round.starts_at + 15 * SECOND


BUSY = f"""numbers = {{ third = "1 / 3", told = 0 }}
{ORDER}
[[roles.tenders]]
every = 17
numbers = {{ third = "third * between(2, 5) / 3" }}
side = "{{pick('buy', 'sell')}}"
size = "between(500, 900) + third"
price = "mid"
[[roles.news]]
when = "now > start + 50 and orders() and sessions(session='continuous') and trades(mine=true)"
text = "{{orders().count}} {{orders().session}} {{orders(firm='ELAND').count}} {{between(1, 999)}}"
[[roles.quotes]]
size = 100
spread_bp = 50
[[roles.limits]]
title = "Position"
value = "gross_position"
most = 100
every = 7
{CONTROLLER.replace("between(5, 15)", "between(80, 90)")}
[[events]]
at = "start + 30"
every = 25
headline = "Story {{between(1, 99)}}"
move = "pick(-0.5, 0.5)"
do = [{{ buy = "between(100, 200)", at = "mid", after = 11, symbol = "MBK", times = 2 }}]
"""


def played(path, journal, kills, stride):
    """Play a round in strides of the clock, and return all that it has left.

    At each second in `kills`, the round runs on with no commit, and is then reopened.
    """
    case_round = started(path, 2, 1, journal=journal)
    [dealt] = case_round.seats["Seat 1"].orders
    send(case_round, ChangeParent, parent_id=dealt.parent_id, tactic=Tactic(Algo.TWAP))
    for second in range(stride, 121, stride):
        run_to(case_round, second)
        if second == 40:
            case_round.answer_tender("Seat 2", 2, True, None)
            case_round.add_seat(entrant(4))
        if second in kills:
            case_round.task_of("Seat 1")
            case_round.timetable()
            case_round.market.commit()
            run_to(case_round, second + 9)
            case_round.close()
            case_round = CaseRound.reopen(journal)
    case_round.market.commit()
    assert case_round.stage is RoundStage.FINISHED
    assert not case_round.faults
    assert case_round.seats["Seat 1"].news
    assert case_round.seats["Seat 2"].fines
    events = list(case_round.market.journal.events())
    left = events, case_round.seats, case_round.incidents, case_round.fair_path("KRU")
    timetable = case_round.timetable()
    case_round.close()
    return left, timetable


@pytest.mark.parametrize(
    "kills", [(40, 85), pytest.param(range(1, 121, 6), marks=pytest.mark.full_size)], ids=len
)
def test_a_round_is_the_same_at_any_speed_and_after_any_kill(tmp_path, kills):
    path = case_file(tmp_path, BUSY)

    assert played(path, tmp_path / "killed.sandown", kills, 1) == played(path, None, (), 40)


def rushing_cost(path, traders, seed):
    """What one seat pays over the fair price for its whole order at once, in basis points."""
    case_round = started(path, traders, seed=seed)
    [dealt] = case_round.seats["Seat 1"].orders
    order(case_round, Side.BUY, dealt.size, dealt.limit, parent=dealt.parent_id)
    paid = case_round.market.state.parents[dealt.parent_id].average
    return BP * (paid / case_round.fair_price("KRU", case_round.starts_at) - 1)


@pytest.mark.full_size
@pytest.mark.parametrize("market", ["", "one_way = true"])
def test_rushing_costs_about_as_much_in_a_class_of_thirty_as_alone(tmp_path, market):
    path = case_file(tmp_path, ORDER, market=market, **{"9000": "20000", ', "MBK"': ""})

    alone, in_class = (sum(rushing_cost(path, n, seed) for seed in range(4)) for n in (1, 30))

    assert 0.55 < in_class / alone < 1.5
