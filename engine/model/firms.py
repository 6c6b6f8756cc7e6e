"""The firms, trader groups and traders that take part in a market."""

from collections.abc import Iterable

from engine.model.value import Value


class Owner(Value):
    """The trader who sent a request. `login` is the CompID that it came through, if any."""

    firm: str
    group: str
    trader: str
    login: str = ""


class Participant(Value):
    """A whole firm, one of its trader groups, or one trader in a group."""

    firm: str
    group: str = ""
    trader: str = ""

    @property
    def title(self) -> str:
        if self.trader:
            return f"trader {self.trader} of {self.firm}"
        return f"trader group {self.group} of {self.firm}" if self.group else f"firm {self.firm}"

    def covers(self, owner: Owner) -> bool:
        """Whether the owner is this trader, or belongs to this trader group or firm."""
        named = self.firm, self.group or owner.group, self.trader or owner.trader
        return named == (owner.firm, owner.group, owner.trader)


class Member(Value):
    """A trader who may enter orders, with the firm and trader group that they belong to."""

    firm: str
    name: str
    group: str
    trader: str
    account: str
    simulated: bool = False
    """Whether the member belongs to the crowd, the simulated firms that make the market."""

    @property
    def who(self) -> Participant:
        return Participant(self.firm, self.group, self.trader)

    def owner(self, login: str = "") -> Owner:
        return Owner(self.firm, self.group, self.trader, login)


def widest_covering(owner: Owner, named: Iterable[Participant]) -> Participant | None:
    """Return the widest participant that covers an owner: a firm, then a group, then a trader."""
    holding = (who for who in named if who.covers(owner))
    return min(holding, key=lambda who: (who.group, who.trader), default=None)
