"""Every command that can change a market.

A command is a member's request (`requests`), an action of Market Operations or the instructor
(`actions`), or one of those below, which the venue, its gateways and its agents send.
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


class NoteParent(BaseCommand, kw_only=True):
    """Records what a parent order's algorithm is doing, or what it is waiting for."""

    parent_id: int
    activity: str


class ExpireParent(BaseCommand, kw_only=True):
    """Ends a live parent order whose time is up."""

    parent_id: int


Command = Begin | Advance | Disconnect | NoteParent | ExpireParent | MemberRequest | Action
