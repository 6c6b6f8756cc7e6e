"""Builds the workspace of the user's own market, a tour's, a class's, and a case's."""

from dataclasses import replace
from typing import cast

from app.cases.solo import SoloSession
from app.classroom.seat_client import SeatClient
from app.host.host import Host
from app.host.local_rewinder import LocalRewinder
from app.tours.service import LocalTourService
from app.window.markets import LocalMarketManager, TourMarketManager
from gateways.api.classroom import SeatRole
from gateways.api.desk import ControlDesk, TradingDesk
from gateways.api.tours import TourPhase
from gateways.api.training import Role
from gateways.classroom import remote
from ui.cases.feed import OwnSeat
from ui.shell.workspace import ShownRound, Workspace


def own_workspace(host: Host) -> Workspace:
    """Returns the user's market, or else the market of the round that their class is in."""
    if session := host.hosting.rounds.session:
        title = session.card.title
        return Workspace(
            title,
            *session.instructor_desks(),
            instructor_service=host.instructor_service,
            round=ShownRound(title, f"hosted {session.number}", session.round.speed),
        )
    path = host.venue.market.journal.path
    title = path.stem if path else "Temporary market"
    trader, operations = host.runtime.desks()
    return Workspace(
        title,
        trader,
        operations,
        LocalMarketManager(host),
        LocalRewinder(host),
        host.instructor_service,
        first_symbol=next(iter(host.venue.market.journal.market_config.followed), ""),
    )


def taken_workspace(tours: LocalTourService, own_host: Host | None) -> Workspace:
    """Returns the market that the user has taken over from a tour."""
    assert tours.taken is not None
    host = tours.taken.host
    workspace = own_workspace(host)
    return replace(
        workspace,
        title=tours.title,
        markets=TourMarketManager(own_host, host, tours.leave) if own_host else workspace.markets,
        tour=TourPhase.TAKEN_OVER,
    )


async def class_workspace(seat: SeatClient) -> Workspace:
    """Returns the market that the class is in. Raises UnansweredError."""
    connection = seat.connection
    welcome, notice = connection.welcome, seat.notice.round
    assert welcome is not None
    title = f"{welcome.name} at {connection.address}"
    is_instructor = welcome.role is SeatRole.INSTRUCTOR
    task = await seat.case_seat.task() if notice and not is_instructor else None
    shown_round = None
    if notice:
        standings = seat.trainee_service.standings
        round_seat = OwnSeat(seat.case_seat, welcome.name, task, standings) if task else None
        shown_round = ShownRound(notice.title, f"{title} {notice.number}", notice.speed, round_seat)
    trader = remote.RemoteTradingDesk(connection)
    operations = remote.RemoteControlDesk(connection)
    return Workspace(
        title,
        None if welcome.role is SeatRole.OPERATIONS else trader,
        None if welcome.role is SeatRole.TRADER else operations,
        rewinder=remote.RemoteRewinder(connection) if is_instructor and not notice else None,
        instructor_service=remote.RemoteInstructorService(connection) if is_instructor else None,
        first_symbol=task.symbols[0] if task and task.symbols else "",
        round=shown_round,
    )


async def solo_workspace(solo: SoloSession) -> Workspace:
    task = await solo.seat.task()
    assert task is not None
    seat = OwnSeat(solo.seat, solo.name, task, solo.standings, solo)
    desk, is_trader = solo.open_desk(), task.desk is Role.TRADER
    return Workspace(
        task.title,
        cast(TradingDesk, desk) if is_trader else None,
        None if is_trader else cast(ControlDesk, desk),
        first_symbol=task.symbols[0],
        round=ShownRound(task.title, solo.key, task.speed, seat),
    )
