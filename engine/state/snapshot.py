"""Snapshots: a market's whole state as plain data, and a state rebuilt from that data."""

import hashlib
from collections import Counter
from copy import copy
from datetime import date
from itertools import chain

import msgspec
from msgspec import field

from engine.model.breakers import IndexFall
from engine.model.firms import Member, Participant
from engine.model.listing import Listing
from engine.model.operations.instructor import InstructorSettings
from engine.model.orders import Order
from engine.model.parents import Parent
from engine.model.reference.profile import MarketDefinition
from engine.model.times import Instant
from engine.model.trades.accounts import AccountPosition
from engine.model.trades.advert import Advert
from engine.model.trades.caps import Caps
from engine.model.trades.limits import TradingLimit
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.state.day_record import DayRecord
from engine.state.reducers import REDUCERS
from engine.state.state import ClientKey, State


class Snapshot(msgspec.Struct, frozen=True):
    now: Instant
    day: date
    seed: int
    listings: list[Listing]
    orders: list[Order]
    members: list[Member]
    positions: list[tuple[str, str, Position]]
    client_ids_today: list[ClientKey]
    last_order: int
    last_execution: int
    last_trade: int
    suspended: list[Participant]
    opening_positions: list[tuple[str, str, Position]]
    trades: list[Trade]
    ended_orders: list[Order] = field(name="spent_orders")
    limits: list[TradingLimit] = []
    adverts: list[Advert] = []
    instructor_settings: InstructorSettings = field(name="stage", default=InstructorSettings())
    caps: dict[str, Caps] = {}
    breakers_tripped: dict[str, int] = {}
    index_falls: list[IndexFall] = []
    stories_told: dict[str, int] = {}
    parents: list[Parent] = []
    carried_positions: list[tuple[str, str, tuple[AccountPosition, ...]]] = []

    def digest(self) -> str:
        """Return a hash that is the same for equal markets, however each reached its state."""
        in_order = msgspec.structs.replace(self, client_ids_today=sorted(self.client_ids_today))
        return hashlib.sha256(msgspec.json.encode(in_order)).hexdigest()


def snapshot_of(state: State) -> Snapshot:
    return Snapshot(
        now=state.now,
        day=state.day,
        seed=state.seed,
        listings=[copy(listing) for listing in state.listings.values()],
        orders=list(chain.from_iterable(state.books.values())),
        members=list(state.members.values()),
        positions=[(*key, position) for key, position in state.positions.items()],
        client_ids_today=list(state.client_ids_today),
        last_order=state.last_order,
        last_execution=state.last_execution,
        last_trade=state.last_trade,
        suspended=sorted(state.suspended, key=lambda who: (who.firm, who.group, who.trader)),
        opening_positions=[
            (*key, position) for key, position in state.today.opening_positions.items()
        ],
        trades=list(state.today.trades.values()),
        ended_orders=list(state.today.ended_orders.values()),
        limits=[state.credit.limit_of(firm) for firm in state.credit.limits],
        adverts=list(state.today.adverts.values()),
        instructor_settings=state.instructor_settings,
        caps=dict(state.caps),
        breakers_tripped=dict(state.breakers_tripped),
        index_falls=list(state.today.index_falls),
        stories_told=dict(state.today.stories_told),
        parents=list(state.parents.values()),
        carried_positions=[(*key, held) for key, held in state.carried_positions.items()],
    )


def state_from(definition: MarketDefinition, snapshot: Snapshot) -> State:
    state = State(definition, REDUCERS)
    state.now = snapshot.now
    state.day = snapshot.day
    state.seed = snapshot.seed
    state.listings = {listing.symbol: copy(listing) for listing in snapshot.listings}
    for listing in snapshot.listings:
        state.indices.update(listing.symbol, listing.statistics)
    state.positions = {(firm, symbol): held for firm, symbol, held in snapshot.positions}
    state.carried_positions = {
        (firm, symbol): held for firm, symbol, held in snapshot.carried_positions
    }
    state.client_ids_today = dict.fromkeys(snapshot.client_ids_today)
    state.last_order = snapshot.last_order
    state.next_execution = snapshot.last_execution + 1
    state.last_trade = snapshot.last_trade
    state.suspended = set(snapshot.suspended)
    state.instructor_settings = snapshot.instructor_settings
    state.caps = dict(snapshot.caps)
    state.breakers_tripped = Counter(snapshot.breakers_tripped)
    opening = {(firm, symbol): held for firm, symbol, held in snapshot.opening_positions}
    state.today = DayRecord(opening)
    state.today.ended_orders = {order.id: order for order in snapshot.ended_orders}
    state.today.adverts = {advert.id: advert for advert in snapshot.adverts}
    state.today.index_falls = list(snapshot.index_falls)
    state.today.stories_told = Counter(snapshot.stories_told)
    state.parents = {parent.id: parent for parent in snapshot.parents}
    for limit in snapshot.limits:
        state.credit.set(limit.firm, limit.limit, limit.opening)
    for trade in snapshot.trades:
        state.put_trade(trade)
    for member in snapshot.members:
        state.admit(member)
    for order in snapshot.orders:
        state.add(order)
    state.touched_parents.clear()
    return state
