"""Gives each entrant of a round a role, a firm and its instruments."""

from collections import Counter
from collections.abc import Collection, Container, Sequence
from itertools import count

from msgspec.structs import replace

from app.cases.case import Case
from app.cases.seats import Entrant, RoundSeat, simulated_entrant
from engine.model.firms import Member
from engine.model.times import Instant
from gateways.api.errors import UserError
from gateways.api.training import Role

MAX_SEATS = 200
FILLER = "model"
"""The strategy of the simulated player that fills a role which nobody has."""


def first_seats(
    case: Case, entrants: Sequence[Entrant], crowd: Collection[Member], spare: int, at: Instant
) -> tuple[list[RoundSeat], list[str]]:
    """Returns a new round's seats, and the symbols of its first instrument and of any copies."""
    roles: list[int] = []
    for entrant in entrants:
        roles.append(_emptiest_role(case, entrant.desk, roles))
    everyone = list(entrants)
    for index, role in enumerate(case.roles):
        if index not in roles:
            name = _unused(f"{role.title} (simulated)", [one.name for one in everyone])
            everyone.append(simulated_entrant(900 + index, role.desk, FILLER, name))
            roles.append(index)
    owners = sum(case.roles[index].own_instrument for index in roles)
    copies: list[str] = [case.market.symbols[0]]
    while len(copies) < (owners and owners + spare):
        copies.append(_unused(copies[0], [*case.market.symbols, *copies]))
    seats: list[RoundSeat] = []
    # The owners come first, since the others are spread over their instruments.
    order = sorted(range(len(roles)), key=lambda one: not case.roles[roles[one]].own_instrument)
    for one in order:
        seats.append(_seat(case, everyone[one], roles[one], seats, crowd, copies, at))
    return [seat for _, seat in sorted(zip(order, seats, strict=True))], copies


def late_seat(
    case: Case,
    entrant: Entrant,
    seats: Collection[RoundSeat],
    members: Collection[Member],
    copies: Sequence[str],
    at: Instant,
) -> RoundSeat:
    """Returns the seat of one who joins a round that has opened. Raises UserError."""
    role = _emptiest_role(case, entrant.desk, [seat.role for seat in seats if not seat.strategy])
    return _seat(case, entrant, role, seats, members, copies, at)


def _emptiest_role(case: Case, desk: Role, taken: list[int]) -> int:
    suited = [index for index, role in enumerate(case.roles) if role.desk is desk]
    return min(suited or range(len(case.roles)), key=taken.count)


def _seat(
    case: Case,
    entrant: Entrant,
    role: int,
    seats: Collection[RoundSeat],
    members: Collection[Member],
    copies: Sequence[str],
    at: Instant,
) -> RoundSeat:
    if len(seats) >= MAX_SEATS:
        raise UserError(f"A round has {MAX_SEATS} seats at most.")
    if any(seat.name == entrant.name for seat in seats):
        raise UserError(f"The round has a seat called {entrant.name} already.")
    owned = [seat.symbols[0] for seat in seats if case.roles[seat.role].own_instrument]
    if case.roles[role].own_instrument:
        symbol = next((symbol for symbol in copies if symbol not in owned), None)
        if symbol is None:
            raise UserError(f"The round has no instrument left for {entrant.name}.")
    else:
        crowding = Counter(seat.symbols[0] for seat in seats)
        symbol = min(owned or copies, key=crowding.__getitem__)
    return RoundSeat(
        entrant.name,
        _distinct(entrant.member, [*members, *(seat.member for seat in seats)]),
        case.roles[role].desk,
        entrant.strategy,
        role,
        sum(seat.role == role for seat in seats),
        (symbol, *list(dict.fromkeys(case.market.symbols))[1:]),
        at,
    )


def _distinct(member: Member, others: Sequence[Member]) -> Member:
    """Returns the member, with another code or account if one of the others has the same."""
    firm = _unused(member.firm, [other.firm for other in others])
    if firm != member.firm:
        member = replace(member, firm=firm, group=f"{firm}EQ")
    accounts = {other.account for other in others}
    account = unused_account(int(member.account), accounts)
    return replace(member, account=account, simulated=False)


def unused_account(first: int, taken: Container[str]) -> str:
    accounts = (f"{number % 10**8:08}" for number in count(first))
    return next(account for account in accounts if account not in taken)


def _unused(stem: str, taken: Container[str]) -> str:
    names = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    return next(name for name in names if name not in taken)
