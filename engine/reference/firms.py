"""Who trades."""

from engine.value import Value


class Owner(Value):
    """Who stands behind an order. `login` is the CompID that it came through, if any."""

    firm: str
    group: str
    trader: str
    login: str = ""


class Member(Value):
    """A trader who may enter orders, with the firm and trader group that they belong to."""

    firm: str
    name: str
    group: str
    trader: str
    account: str
    simulated: bool = False

    def owner(self, login: str = "") -> Owner:
        return Owner(self.firm, self.group, self.trader, login)
