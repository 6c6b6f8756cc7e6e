"""Entering, changing and ending parent orders. `engine.rules.children` checks their children."""

from msgspec.structs import replace

from engine.model.commands import ExpireParent, NoteParent
from engine.model.events import ParentChanged
from engine.model.listing import Listing
from engine.model.orders import Capacity
from engine.model.parent_defaults import arrival_price, latest_end
from engine.model.parents import (
    MAX_INSTRUCTION,
    MAX_LIVE_PARENTS,
    MAX_PARENTS,
    MAX_PERCENT,
    Algo,
    Parent,
    ParentStatus,
    Tactic,
)
from engine.model.refusals import Code, RefusedError
from engine.model.requests import CancelOrder, CancelParent, ChangeParent, NewParent
from engine.model.times import Instant, clock_text
from engine.rules.children import ended, find_parent, with_open_shares
from engine.rules.orders.cancels import cancel_order
from engine.rules.orders.checks import check_request
from engine.rules.orders.terms import check_own_account, check_price, check_size
from engine.state.state import State


def enter(state: State, request: NewParent) -> None:
    state.record(ParentChanged(state.now, new_parent(state, request)))


def change(state: State, request: ChangeParent) -> None:
    """Change a parent, and cancel the children that its new size or limit no longer allows."""
    parent = changed_parent(state, request)
    room = parent.left
    for child in state.children_of(parent.id):
        if child.leaves <= room and parent.allows(child.limit):
            room -= child.leaves
        else:
            cancel_order(state, child, request)
    state.record(ParentChanged(state.now, with_open_shares(state, parent)))


def cancel(state: State, request: CancelParent) -> None:
    _end(state, _named_parent(state, request), ParentStatus.CANCELLED)


def expire(state: State, command: ExpireParent) -> None:
    if (parent := state.parents.get(command.parent_id)) and parent.live:
        _end(state, parent, ParentStatus.EXPIRED)


def note(state: State, command: NoteParent) -> None:
    parent = state.parents[command.parent_id]
    state.record(ParentChanged(state.now, replace(parent, activity=command.activity)))


def new_parent(state: State, request: NewParent) -> Parent:
    """Return the parent that a request would become, or raise `RefusedError`."""
    listing = check_request(state, request)
    firm = request.owner.firm
    _check_firm(state, firm)
    check_own_account(state, firm, request.account)
    if len(request.instruction) > MAX_INSTRUCTION:
        raise _bad(f"A client's instruction has at most {MAX_INSTRUCTION} characters.")
    if not request.instruction.isprintable():
        raise _bad("A client's instruction is one line of printable characters.")
    is_house = request.account in state.accounts
    parent = Parent(
        id=state.last_order + 1,
        owner=request.owner,
        symbol=request.symbol,
        side=request.side,
        size=request.size,
        account=request.account,
        capacity=Capacity.PRINCIPAL if is_house else Capacity.AGENCY,
        limit=request.limit,
        until=_end_time(state, listing, request.tactic, request.until),
        benchmark=request.benchmark,
        tactic=request.tactic,
        instruction=request.instruction,
        entered_at=state.now,
        arrival=arrival_price(listing),
        after_trade=state.last_trade,
    )
    _check_terms(state, listing, parent)
    return parent


def changed_parent(state: State, request: ChangeParent) -> Parent:
    """Return a parent as a request would leave it, or raise `RefusedError`."""
    old = _named_parent(state, request)
    listing = state.listings[old.symbol]
    tactic = request.tactic or old.tactic
    by_hand = tactic.algo is Algo.MANUAL
    if request.paused and by_hand:
        raise _bad("The client order is worked by hand, so it has no algorithm to pause.")
    paused = old.status is ParentStatus.PAUSED if request.paused is None else request.paused
    limit = old.limit if request.limit is None else request.limit
    new = replace(
        old,
        size=old.size if request.size is None else request.size,
        limit=None if request.remove_limit else limit,
        until=_changed_end_time(state, listing, old, tactic, request.until),
        benchmark=request.benchmark or old.benchmark,
        tactic=tactic,
        status=ParentStatus.PAUSED if paused and not by_hand else ParentStatus.WORKING,
    )
    if (new.status, new.tactic) != (old.status, old.tactic):
        new = replace(new, activity="")
    _check_terms(state, listing, new, old.tactic.clip)
    if new.left < 0:
        text = f"The new size cannot be below the {old.filled:,} shares already filled."
        raise RefusedError(Code.BELOW_FILLED, text)
    return new if new.left else ended(state, new, ParentStatus.FILLED)


def _named_parent(state: State, request: ChangeParent | CancelParent) -> Parent:
    check_request(state, request)
    return find_parent(state, request.parent_id, request.owner.firm)


def _end(state: State, parent: Parent, status: ParentStatus) -> None:
    """End a parent with its children. Every session that can hold a child allows cancellation."""
    request = CancelOrder(owner=parent.owner, symbol=parent.symbol)
    for child in state.children_of(parent.id):
        cancel_order(state, child, request)
    state.record(ParentChanged(state.now, ended(state, replace(parent, open=0), status)))


def _check_firm(state: State, firm: str) -> None:
    if firm in state.simulated:
        raise _bad(f"{firm} is a simulated firm, and takes no client orders.")
    own = [parent for parent in state.parents.values() if parent.owner.firm == firm]
    if len(own) >= MAX_PARENTS:
        raise _bad(f"A firm may enter {MAX_PARENTS} client orders a day at most.")
    if sum(parent.live for parent in own) >= MAX_LIVE_PARENTS:
        raise _bad(f"A firm may work {MAX_LIVE_PARENTS} client orders at once at most.")


def _check_terms(
    state: State, listing: Listing, parent: Parent, old_clip: int | None = None
) -> None:
    """Refuse faulty terms. A clip that has not changed may be larger than a reduced size."""
    check_size(state, listing, parent.size)
    if parent.limit is not None:
        check_price(state, listing, parent.limit, "limit")
    tactic = parent.tactic
    lot = listing.instrument.lot
    if (tactic.percent is not None) != (tactic.algo is Algo.POV):
        raise _bad("Percent of volume needs a percentage, and no other algorithm takes one.")
    if (tactic.clip is not None) != (tactic.algo is Algo.ICEBERG):
        raise _bad("An iceberg needs a clip, the size to show, and no other algorithm takes one.")
    if tactic.percent is not None and not 1 <= tactic.percent <= MAX_PERCENT:
        raise _bad(f"The percentage of volume must be from 1 to {MAX_PERCENT}.")
    clip = tactic.clip
    if clip is not None and clip != old_clip and (not 0 < clip <= parent.size or clip % lot):
        lots = f"a multiple of the lot, {lot:,}," if lot > 1 else "above zero,"
        raise _bad(f"The clip must be {lots} and no more than the order's size.")


def _changed_end_time(
    state: State, listing: Listing, old: Parent, tactic: Tactic, until: Instant | None
) -> Instant:
    """Return the end time after a change. Giving up the closing auction can bring it forward."""
    if until in (None, old.until) and tactic.at_close == old.tactic.at_close:
        return old.until
    return _end_time(state, listing, tactic, until)


def _end_time(state: State, listing: Listing, tactic: Tactic, until: Instant | None) -> Instant:
    """Return a parent's end time, which is the latest that suits its tactic unless one is named."""
    latest = latest_end(listing, tactic)
    symbol = listing.symbol
    if tactic.at_close:
        if latest is None or listing.statistics.close is not None:
            raise _bad(f"{symbol} has no closing auction left today.")
        if until is not None and until < (latest_end(listing, Tactic(Algo.TWAP)) or latest):
            raise _bad(
                f"An order that ends at {clock_text(until)} cannot finish in the closing auction."
            )
        return latest
    if latest is None or latest <= state.now:
        session = "trading" if tactic.algo is Algo.MANUAL else "continuous trading"
        raise _bad(f"{symbol} has no {session} left today.")
    if until is None:
        return latest
    if until <= state.now:
        raise RefusedError(Code.EXPIRY_ELAPSED, "The end time has passed.")
    if until > (last := latest_end(listing, Tactic()) or latest):
        raise _bad(f"The end time must be today, by {clock_text(last, 'minutes')}.")
    return until


def _bad(text: str) -> RefusedError:
    return RefusedError(Code.BAD_PARENT, text)
