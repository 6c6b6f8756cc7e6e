"""Every command that can change a market.

A command is a member's request (`requests`), an action of Market Operations or the instructor
(`actions`), or one of the three below, which the venue and its gateways send for themselves.
"""

from engine.model.actions import Action
from engine.model.base_command import BaseCommand
from engine.model.requests import MemberRequest


class Begin(BaseCommand, kw_only=True):
    """The first command of a new market. It starts the first day."""

    seed: int


class Advance(BaseCommand, kw_only=True):
    """Moves market time forward, so that whatever has fallen due happens."""


class Disconnect(BaseCommand, kw_only=True):
    """Tells the engine that a login with cancel on disconnect has lost its connection."""

    firm: str
    login: str


Command = Begin | Advance | Disconnect | MemberRequest | Action
