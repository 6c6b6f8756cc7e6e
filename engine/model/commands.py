"""Everything that can change a market."""

from engine.model.actions import Action
from engine.model.base_command import BaseCommand
from engine.model.requests import MemberRequest


class Begin(BaseCommand, kw_only=True):
    """A market's first command."""

    seed: int


class Advance(BaseCommand, kw_only=True):
    """Nothing but the passing of time."""


class Disconnect(BaseCommand, kw_only=True):
    """A login that asked for its orders to go with its connection has lost it."""

    firm: str
    login: str


Command = Begin | Advance | Disconnect | MemberRequest | Action
