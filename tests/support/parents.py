"""Parent orders on a bare engine, with or without the broker's algorithms. Prices are in cents."""

from app.broker.broker import Broker
from engine.model import commands, events, requests
from engine.model.orders import Side
from engine.model.parents import Algo, Tactic
from tests.support.engine import MEMBERS, Market, cents

CLIENT = "55500001"


def new_parent(symbol, size, algo="manual", side="buy", limit=None, firm="ALPHA", **terms):
    tactic = {name: terms.pop(name) for name in ("percent", "clip", "at_close") if name in terms}
    return requests.NewParent(
        **{"owner": MEMBERS[firm].owner(), "account": CLIENT} | terms,
        symbol=symbol,
        side=Side(side),
        size=size,
        limit=cents(limit),
        tactic=Tactic(Algo(algo), **tactic),
    )


class ParentMarket(Market):
    """A market in which `parent` is the parent order that was entered last."""

    @property
    def parent(self):
        return self.state.parents[max(self.state.parents)]

    def enter(self, size, algo="manual", until=None, **terms):
        return self.send(
            new_parent(self.symbol, size, algo, until=until and self.time(until), **terms)
        )

    def child(self, size, at=None, **terms):
        place = self.buy if self.parent.side is Side.BUY else self.sell
        return place(size, at, **{"parent": self.parent.id, "firm": "ALPHA"} | terms)

    def change(self, **changes):
        return self.send(requests.ChangeParent(**self._parent_reference() | changes))

    def cancel_parent(self, **terms):
        return self.send(requests.CancelParent(**self._parent_reference() | terms))

    def _parent_reference(self):
        return {"owner": self.parent.owner, "symbol": self.symbol, "parent_id": self.parent.id}


class BrokerMarket(ParentMarket):
    """A market whose clock also wakes the broker, as the venue's does."""

    def __init__(self, *arguments, **options):
        self.broker = Broker({})
        self.broker_steps = []
        """The events of each command that the broker has sent."""
        super().__init__(*arguments, **options)

    def send(self, command):
        happened = super().send(command)
        self.broker.observe(self.state, happened)
        return happened

    def wait(self, seconds):
        first, target = len(self.steps), self.now + round(seconds * 1000)
        while True:
            alarm, waking = self.exchange.next_due, self.broker.next_due
            due = min(at for at in (alarm, waking, target + 1) if at is not None)
            self.now = max(self.now, min(due, target))
            if due > target:
                self.send(commands.Advance())
                return [event for _, happened in self.steps[first:] for event in happened]
            if due == alarm:
                self.send(commands.Advance())
            else:
                self.broker.wake(self.state, self.now, self._send_for_broker)

    def _send_for_broker(self, command):
        self.broker_steps.append(self.send(command))
        return self.broker_steps[-1]

    def happened(self, kind):
        return [event for _, step in self.steps for event in step if isinstance(event, kind)]

    @property
    def children(self):
        """Each live child of `parent`, as (size left, price)."""
        live = self.state.children_of(self.parent.id)
        return [(order.leaves, order.price / 1000) for order in live]

    @property
    def refusals(self):
        return self.happened(events.OrderRejected | events.ChangeRejected)
