"""A round of a case in a class, over real sockets."""

import asyncio

import pytest

from app.host.host import Host
from gateways.api.cases import RoundStage
from gateways.api.classroom import (
    FROZEN,
    EndCase,
    EndClass,
    Freeze,
    LeaveRound,
    Rank,
    Ranking,
    Remove,
    RunCase,
    RunLesson,
    SeatRole,
    SetRole,
    StartRound,
    Waive,
)
from gateways.classroom.remote import RemoteInstructorService
from tests.support.classroom import Trainee, until
from tests.support.processes import QUIET, control, serving
from tests.support.rounds import CASE, buy_for_client, install_case, run_for, run_paused
from tests.support.venue import options


async def test_a_round_goes_from_its_briefing_to_the_gradebook_and_back_to_the_class(join, host):
    install_case(host.folder.path)
    ann, service = await join("Ann"), host.instructor_service
    await ann.buy(100, 9_000)
    await service.change(Rank(Ranking.PROFIT))

    assert await service.change(RunCase(CASE, wait=True)) is None
    await ann.open()
    assert ann.orders == []
    assert (await buy_for_client(ann, 100)).problem == "The round has not started."
    assert await service.change(RunLesson("pegs")) == "End “Secrets” first."
    assert await service.change(StartRound()) is None
    await buy_for_client(ann, 792)
    assert await service.change(EndCase()) is None

    assert (await buy_for_client(ann, 100)).problem == "The round has ended."
    assert ann.connection.notice.round.stage is RoundStage.FINISHED
    [row] = await ann.trainee_service.standings()
    [own] = (await ann.case_seat.debrief()).seats
    assert (row.profit, row.score) == (0, own.score)
    assert own.score == pytest.approx(10, abs=0.1)
    assert [(x.score, x.self_reported) for x in host.gradebook.grades_of("Ann")] == [
        (own.score, False)
    ]
    assert await service.change(LeaveRound()) is None
    await ann.open()
    assert [order.size for order in ann.orders] == [100]
    assert await ann.case_seat.task() is None
    assert (await service.roll()).seats[0].score == own.score


@pytest.mark.full_size
async def test_a_round_ends_on_its_own_clock_and_runs_again_on_its_seed(join, host):
    ann, service = await join("Ann"), host.instructor_service
    first = await run_paused(host, ann)
    await run_for(first, 1)
    task = await ann.case_seat.task()

    await run_for(first, 600)

    [kept] = await service.rounds()
    assert (first.venue.clock.now, first.venue.clock.speed) == (task.end, 0)
    assert (await first.instructor_desks()[1].retime(1)).problem == "The round has ended."
    assert (kept.number, kept.case, kept.seats) == (1, CASE, 1)
    await run_for(await run_paused(host, ann, seed=kept.seed), 1)
    assert await ann.case_seat.task() == task
    assert await service.change(EndClass()) is None
    assert [kept.number for kept in await service.rounds()] == [2, 1]


@pytest.mark.full_size
async def test_a_waiver_reaches_the_seat_and_the_gradebook_during_and_after_its_round(join, host):
    ann, service = await join("Ann"), host.instructor_service
    session = await run_paused(host, ann)
    await run_for(session, 1)
    await buy_for_client(ann, 1_584)
    assert (
        await ann.case_seat.answer_tender((await ann.case_seat.task()).tenders[0].id, True, None)
        is None
    )
    await run_for(session, 3)
    [fine] = (await ann.case_seat.task()).penalties

    assert "Give a reason" in await service.change(Waive("Ann", fine.id, " "))
    assert "no penalty 'x'" in await service.change(Waive("Ann", "x", "Why not"))
    assert await service.change(Waive("Ann", fine.id, "My slide was wrong")) is None
    await service.change(EndCase())

    [own] = (await ann.case_seat.debrief()).seats
    assert [penalty.waiver for penalty in own.penalties] == ["My slide was wrong"]
    assert [grade.score for grade in host.gradebook.grades_of("Ann")] == [20]
    await service.change(EndClass())
    assert await service.change(Waive("Ann", fine.id, "", round=1)) is None
    assert [grade.score for grade in host.gradebook.grades_of("Ann")] == [13]
    assert (await service.round_result(1)).seats[0].score == 13


@pytest.mark.full_size
async def test_a_freeze_stops_a_rounds_clock_and_its_seats(join, host):
    ann, change = await join("Ann"), host.instructor_service.change
    session = await run_paused(host, ann)
    await run_for(session, 1)
    _, instructor = session.instructor_desks()
    await instructor.retime(10)

    await change(Freeze(on=True))

    assert (await buy_for_client(ann, 100)).problem == FROZEN
    assert await ann.case_seat.answer_tender(1, True, None) == FROZEN
    assert (await instructor.retime(1)).problem == FROZEN
    assert session.venue.clock.speed == 0
    await change(Freeze(on=False))
    assert (await buy_for_client(ann, 100)).problem is None
    assert session.venue.clock.speed == session.round.speed == 1


@pytest.mark.full_size
async def test_seats_that_come_and_go_keep_their_tasks_whatever_the_hosts_market_does(
    join, host, wire
):
    ann, service = await join("Ann", address=wire.address), host.instructor_service
    remote = await join("", code=host.token)
    session = await run_paused(host, ann)
    await buy_for_client(ann, 100)
    task = await ann.case_seat.task()

    await host.rewind(host.venue.clock.now)
    await host.start_new(host.options.market_options)
    await ann.sync()
    view = (await RemoteInstructorService(remote.connection).roll()).round
    assert (ann.welcomes, remote.welcomes) == (2, 2)
    assert remote.connection.notice.round.number == view.number == session.number
    wire.unplug()
    await until(lambda: ann.connection.problem)
    wire.plug_in()
    await ann.welcomed(3)
    late = await join("Bob")

    assert await ann.case_seat.task() == task
    assert (await ann.open()).parents[0].filled == 100
    assert (await buy_for_client(late, 100)).problem is None
    assert "keeps its desk" in await service.change(SetRole("Bob", SeatRole.OPERATIONS))
    await late.buy(100, 9_800)
    assert session.venue.state.by_firm["BOB"]
    assert await service.change(Remove("Bob")) is None
    assert not session.venue.state.by_firm["BOB"]


async def test_what_cannot_be_done_to_a_round_says_why(hosted, host):
    change = host.instructor_service.change
    (host.folder.path / "cases").mkdir()
    (host.folder.path / "cases/broken.toml").write_text("title = 3")

    assert await change(RunCase("nothing")) == "There is no case 'nothing'."
    assert "the nearest is 'flash-crash'" in await change(RunCase("flash_crash"))
    assert "broken.toml" in await change(RunCase("broken"))
    assert "A seed is" in await change(RunCase("broken", seed=-1))
    assert await change(StartRound()) == "No round is waiting at its briefing."
    assert await change(EndCase()) == "The class is in no round."
    assert await change(Waive("Ann", "x", "Why not")) == "The class has had no round."
    assert await change(Waive("Ann", "x", "Why not", round=4)) == "There is no round 4."
    assert list(host.folder.path.glob("rounds/*")) == []


@pytest.mark.full_size
async def test_a_round_that_is_ended_at_its_briefing_leaves_nothing(join, host):
    install_case(host.folder.path)
    ann, service = await join("Ann"), host.instructor_service
    await service.change(RunCase(CASE, wait=True))

    assert await service.change(EndCase()) is None

    assert await ann.case_seat.task() is None
    assert list(host.folder.path.glob("rounds/*")) == []
    assert host.gradebook.grades_of("Ann") == []


@pytest.mark.full_size
async def test_a_discarded_round_leaves_the_scores_of_the_one_before(join, host):
    ann, service = await join("Ann"), host.instructor_service
    await run_paused(host, ann)
    await buy_for_client(ann, 792)
    await service.change(EndCase())
    await service.change(RunCase(CASE, wait=True))

    assert await service.change(EndCase()) is None

    assert (await service.roll()).seats[0].score == pytest.approx(10, abs=0.1)


@pytest.mark.full_size
async def test_a_round_goes_on_from_its_journal_if_its_other_file_is_damaged(tmp_path):
    settings = options(tmp_path, class_address="127.0.0.1")
    async with Host(settings).running() as host:
        await run_for(await run_paused(host), 1)
    (tmp_path / "rounds/1.json").write_text('{"numb')

    async with Host(settings).running() as host:
        assert await host.instructor_service.change(EndCase()) is None
        [kept] = await host.instructor_service.rounds()

    assert (kept.number, kept.case, kept.seed) == (1, CASE, 5)


@pytest.mark.full_size
async def test_a_class_goes_on_without_a_round_whose_journal_is_damaged(tmp_path, caplog):
    settings = options(tmp_path, class_address="127.0.0.1")
    async with Host(settings).running() as host:
        await run_paused(host)
    (tmp_path / "rounds/1.sandown").write_bytes(b"damaged" * 1_000)

    async with Host(settings).running() as host:
        assert (await host.instructor_service.roll()).round is None

    assert "The class goes on without round 1" in caplog.text
    assert (tmp_path / "rounds/1.sandown").read_bytes() == b"damaged" * 1_000


@pytest.mark.full_size
async def test_a_host_that_is_killed_comes_back_to_its_round(tmp_path, stack):
    async def post(**body):
        return await asyncio.to_thread(control, endpoints, "class", body)

    install_case(tmp_path)
    flags = *QUIET, "--free-ports", "--host-class"
    with serving(tmp_path, *flags) as (_, endpoints):
        hosted = endpoints["class"]
        ann = Trainee(f"127.0.0.1:{hosted['port']}", "Ann", hosted["code"])
        stack.push_async_callback(ann.connection.close)
        await ann.connection.connect()
        await post(action="run_case", case=CASE, seed=5)
        await ann.open()
        await buy_for_client(ann, 792)
        tender = (await ann.case_seat.task()).tenders[0]
        await ann.case_seat.answer_tender(tender.id, False, None)
        await post(action="freeze_seats", on=True)
        task = await ann.case_seat.task()

    with serving(tmp_path, *flags) as (_, endpoints):
        await ann.welcomed(3)
        await ann.open()
        assert await ann.case_seat.task() == task
        assert (await buy_for_client(ann, 792)).problem == FROZEN
        await post(action="freeze_seats", on=False)
        await buy_for_client(ann, 792)
        ended = await post(action="end_case")
        result = control(endpoints, "class/rounds/1")

    assert (ended["round"]["stage"], ended["seats"][0]["score"]) == ("finished", 20)
    assert (result["seed"], result["seats"][0]["score"]) == (5, 20)


@pytest.mark.full_size
async def test_late_controllers_get_the_spare_instruments_and_the_next_waits(join, host):
    session = await run_paused(host, await join("Ann"), case="fat-finger")

    *late, last = [await join(name) for name in ("Bob", "Cat", "Dan")]

    assert [seat.connection.welcome.role for seat in late] == [SeatRole.OPERATIONS] * 2
    assert len({session.round.seats[name].symbols[0] for name in ("Ann", "Bob", "Cat")}) == 3
    assert await last.case_seat.task() is None
    assert last.connection.notice.messages[0].text.startswith("You will be in the next round.")
