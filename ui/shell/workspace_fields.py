"""Decides where a workspace's fields are saved: on disk, in memory only, or nowhere."""

from collections.abc import Mapping

from gateways.api.tours import TourPhase
from ui.kit.remembered import Remembered
from ui.operations.desk import OperationsDesk
from ui.shell.desks import Desks
from ui.shell.field_store import FieldStore
from ui.shell.preferences import Preferences
from ui.shell.workspace import Workspace

_TOUR = "tour"
"""The key of a tour's fields, which its market keeps when it is taken over or rewound."""


class WorkspaceFields:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._markets = FieldStore(preferences)
        self._rounds = FieldStore(Preferences(None))
        """The fields of rounds and tours, which outlast a reconnection and are never stored."""

    def save(self, workspace: Workspace, desks: Desks, fields: Mapping[str, Remembered]) -> None:
        self._markets.save(_market_key(workspace, desks), fields)
        if workspace.round or workspace.tour:
            self._rounds.save(workspace.round.key if workspace.round else _TOUR, fields)
        desk = _desk_with_own_author(workspace, desks)
        if desk and desk.view.author != self._preferences.text("author"):
            self._preferences.set_value("author", desk.view.author)

    def restore(self, workspace: Workspace, desks: Desks, fields: Mapping[str, Remembered]) -> None:
        self._markets.restore(_market_key(workspace, desks), fields)
        if workspace.round and workspace.round.key in self._rounds:
            self._rounds.restore(workspace.round.key, fields)
        elif workspace.tour is TourPhase.TAKEN_OVER:
            self._rounds.restore(_TOUR, fields)

    def restore_author(self, workspace: Workspace, desks: Desks) -> None:
        desk = _desk_with_own_author(workspace, desks)
        if desk and (author := self._preferences.text("author")):
            desk.audit.author.setText(author)


def _market_key(workspace: Workspace, desks: Desks) -> str | None:
    """Returns the key under which a market's fields are saved, or None in a lesson, tour or round.

    The title is not enough: it can be used again for another exchange, or for a seat with another
    account.
    """
    if workspace.is_guided or workspace.round:
        return None
    account = desks.trader.view.member.account if desks.trader else ""
    return f"{workspace.title} {desks.views[0].profile.name} {account}"


def _desk_with_own_author(workspace: Workspace, desks: Desks) -> OperationsDesk | None:
    """The audit author is saved once for all markets, but not from a lesson or a seat."""
    desk = desks.operations
    return None if workspace.is_guided or not desk or desk.audit.author.isReadOnly() else desk
