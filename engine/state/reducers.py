"""The reducers: how each type of event changes the state. A reducer makes no decision.

Every event needs an entry in `_REDUCERS` or in `_WITHOUT_REDUCER`, both at the end of this file.
Importing the module fails otherwise, so that no new event is ignored by accident.
"""

from collections.abc import Collection, Mapping

from engine.model import events
from engine.model.events import event_types
from engine.model.listing import FIELD_OF_EVENT
from engine.model.orders import Order
from engine.state.day_record import DayRecord
from engine.state.state import Reducer, State


def cross_namespace(login: str) -> str:
    """Return the key under which a login's cross IDs are kept, apart from its client order IDs."""
    return f"{login} cross"


def _order_changed(state: State, event: events.OrderEvent) -> None:
    order = event.order
    state.next_execution = event.execution + 1
    state.put(order)
    if order.client_id:
        _use_client_ids(state, order)
    if order.filled and not order.live and order.owner.firm not in state.simulated:
        state.today.ended_orders[order.id] = order


def _order_accepted(state: State, event: events.OrderAccepted) -> None:
    order = event.order
    state.last_order = order.id
    state.next_execution = event.execution + 1
    state.add(order)
    if order.client_id or order.cross_id:
        _use_client_ids(state, order)


def _use_client_ids(state: State, order: Order) -> None:
    """Mark the order's client ID, and its cross's if it has one, as used for today."""
    if order.client_id:
        state.client_ids_today[order.owner.login, order.client_id] = None
    if order.cross_id:
        state.client_ids_today[cross_namespace(order.owner.login), order.cross_id] = None


def _order_rejected(state: State, event: events.OrderRejected) -> None:
    """A rejected order uses up an order ID and an execution ID, but not its client order ID."""
    state.last_order = event.order.id
    state.next_execution = event.execution + 1


def _order_filled(state: State, event: events.OrderFilled) -> None:
    state.positions[event.order.owner.firm, event.order.symbol] = event.position
    _order_changed(state, event)


def _parent_changed(state: State, event: events.ParentEvent) -> None:
    state.parents[event.parent.id] = event.parent
    state.last_order = max(state.last_order, event.parent.id)


def _mass_cancelled(state: State, event: events.MassCancelled) -> None:
    if event.client_id:
        state.client_ids_today[event.owner.login, event.client_id] = None


def _market_data(state: State, event: events.MarketData) -> None:
    state.listings[event.symbol].apply(event)
    state.touched[event.symbol] = None


def _statistics_changed(state: State, event: events.StatisticsChanged) -> None:
    state.indices.update(event.symbol, event.statistics)
    _market_data(state, event)


def _printed(state: State, event: events.Printed) -> None:
    state.last_trade = max(state.last_trade, event.print.id)
    _market_data(state, event)


def _trade_changed(state: State, event: events.TradeEvent) -> None:
    trade = event.trade
    state.put_trade(trade)
    state.last_trade = max(state.last_trade, trade.id)
    if not trade.on_book:
        for party in trade.buyer, trade.seller:
            if party.client_id:
                state.client_ids_today[party.owner.login, party.client_id] = None


def _position_changed(state: State, event: events.PositionChanged) -> None:
    state.positions[event.firm, event.symbol] = event.position


def _positions_carried(state: State, event: events.PositionsCarried) -> None:
    state.carried_positions[event.firm, event.symbol] = event.positions


def _advertised(state: State, event: events.Advertised) -> None:
    state.today.adverts[event.advert.id] = event.advert


def _day_started(state: State, event: events.DayStarted) -> None:
    state.day, state.seed = event.day, event.seed
    state.client_ids_today.clear()
    state.parents.clear()
    state.touched_parents.clear()
    state.today = DayRecord(dict(state.positions))
    state.credit.start_day()


def _admitted(state: State, event: events.Admitted) -> None:
    state.admit(event.member)


def _participant_suspension_changed(
    state: State, event: events.ParticipantSuspensionChanged
) -> None:
    if event.suspended:
        state.suspended.add(event.who)
    else:
        state.suspended.remove(event.who)


def _limit_set(state: State, event: events.TradingLimitSet) -> None:
    state.credit.set(event.firm, event.limit, event.opening)


def _caps_set(state: State, event: events.CapsSet) -> None:
    state.caps[event.firm] = event.caps


def _tripped(state: State, event: events.Tripped) -> None:
    state.breakers_tripped[event.firm] += 1


def _market_breaker_tripped(state: State, event: events.MarketBreakerTripped) -> None:
    state.today.index_falls.append(event.fall)


def _story_told(state: State, event: events.StoryTold) -> None:
    state.today.stories_told[event.topic] += 1


def _instructor_settings_changed(state: State, event: events.InstructorSettingsChanged) -> None:
    state.instructor_settings = event.instructor_settings


def _branched(state: State, event: events.Branched) -> None:
    state.last_order, state.last_trade = event.last_order, event.last_trade
    state.next_execution = event.last_execution + 1


def _no_change(state: State, event: events.Event) -> None:
    pass


def reducer_table(
    reducers: Mapping[type, Reducer], without_reducer: Collection[type]
) -> dict[type, Reducer]:
    """Return a reducer for every event. Raise `TypeError` if one is in neither list, or in both."""
    for event_type in events.EVERY_EVENT:
        if (event_type in reducers) == (event_type in without_reducer):
            raise TypeError(
                f"{event_type.__name__} must either have a reducer or be declared to have none"
            )
    return {**dict.fromkeys(without_reducer, _no_change), **reducers}


# A later entry overrides an earlier one for the same event.
_REDUCERS: dict[type, Reducer] = {
    **dict.fromkeys(event_types(events.OrderEvent), _order_changed),
    events.OrderAccepted: _order_accepted,
    events.OrderRejected: _order_rejected,
    events.OrderFilled: _order_filled,
    **dict.fromkeys(event_types(events.ParentEvent), _parent_changed),
    events.MassCancelled: _mass_cancelled,
    **dict.fromkeys(FIELD_OF_EVENT, _market_data),
    **dict.fromkeys(event_types(events.StatisticsChanged), _statistics_changed),
    events.Printed: _printed,
    events.PrintRevised: _market_data,
    events.Traded: _trade_changed,
    events.TradeChanged: _trade_changed,
    events.PositionChanged: _position_changed,
    events.PositionsCarried: _positions_carried,
    events.Advertised: _advertised,
    events.DayStarted: _day_started,
    events.Admitted: _admitted,
    events.ParticipantSuspensionChanged: _participant_suspension_changed,
    events.TradingLimitSet: _limit_set,
    events.CapsSet: _caps_set,
    events.Tripped: _tripped,
    events.MarketBreakerTripped: _market_breaker_tripped,
    events.StoryTold: _story_told,
    events.InstructorSettingsChanged: _instructor_settings_changed,
    events.Branched: _branched,
}

_WITHOUT_REDUCER = (
    events.ActionRefused,
    events.AlertsReviewed,
    events.ReportRecorded,
    events.Announced,
    events.Audited,
    events.ChangeRejected,
    events.FeedFaultsSet,
    events.LoginManaged,
    events.MarketShocked,
    events.ScenarioStarted,
    events.Uncrossed,
)
"""The events that only inform subscribers, and leave the state as it is."""

REDUCERS = reducer_table(_REDUCERS, _WITHOUT_REDUCER)
