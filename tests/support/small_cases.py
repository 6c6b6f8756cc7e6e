"""Small cases, and rounds of them with no venue."""

from app.cases.reading import read_case
from app.cases.round import CaseRound
from app.cases.seats import Entrant
from engine.model.events import refusal_in
from engine.model.firms import Member
from engine.model.orders import OrderType
from engine.model.requests import NewOrder
from engine.model.times import SECOND
from gateways.api.training import Role

CRITERIA = 'criteria = [{ title = "Flat", points = 1, formula = "position == 0" }]'
CASE = f"""\
title = "A test"
briefing = "Trade {{symbol}}."
minutes = 1
#top
[market]
symbols = ["KRU", "MBK"]
start = 10:00:00
end = 10:02:00
#market

[[roles]]
title = "Trader"
{CRITERIA}
"""
ORDER = """
[[roles.orders]]
side = "buy"
size = 9000
limit = "mid * 1.05"
"""


def case_file(folder, more="", *, top="", market="", **replaced):
    """Write the test case with more at its end, in its top table and in its market."""
    text = CASE.replace("#top", top).replace("#market", market) + more
    for old, new in replaced.items():
        text = text.replace(old, new)
    path = folder / "test.toml"
    path.write_text(text, "utf-8")
    return path


def entrant(number, desk=Role.TRADER):
    name, firm = f"Seat {number}", f"SEAT{number}"
    return Entrant(name, Member(firm, name, f"{firm}EQ", f"{number:05}", f"71{number:06}"), desk)


def started(path, traders=1, controllers=0, *, seed=1, journal=None, spare=0):
    desks = [Role.TRADER] * traders + [Role.OPERATIONS] * controllers
    entrants = [entrant(number, desk) for number, desk in enumerate(desks, 1)]
    case_round = CaseRound.create(path, read_case(path), seed, entrants, journal, spare=spare)
    case_round.start()
    return case_round


def run_to(case_round, seconds):
    """Run to this many seconds after the start."""
    case_round.market.run_until(case_round.starts_at + int(seconds * SECOND))


def send(case_round, kind, seat="Seat 1", **terms):
    """Send a seat's request in its main instrument. Returns why it was refused, or None."""
    seat = case_round.seats[seat]
    request = kind(owner=seat.member.owner(), symbol=seat.symbols[0], **terms)
    refusal = refusal_in(case_round.market.execute(request))
    return refusal and refusal.text


def order(case_round, side, size, price=None, seat="Seat 1", **terms):
    kind = OrderType.LIMIT if price else OrderType.MARKET
    account = case_round.seats[seat].member.account
    terms |= {"side": side, "size": size, "price": price, "type": kind, "account": account}
    return send(case_round, NewOrder, seat, **terms)
