from datetime import time, timedelta

import pytest

from app.host.host import Host
from engine.model import actions
from engine.model.firms import Participant
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.orders import Side
from engine.model.prices import CENT
from engine.model.sessions import Scope, Session
from engine.model.times import DAY, clock_text, instant
from gateways.api import incidents
from gateways.api.classroom import SeatRole, SetRole
from gateways.api.desk import UnansweredError
from gateways.api.incidents import IncidentQuery
from gateways.api.logins import LoginChange
from gateways.desk.incidents import incident_of, present_handover
from tests.support.engine import MONDAY
from tests.support.incidents import KRU, MARKUP, act, handle_fat_finger
from tests.support.market_breaker import REASON, crash, idx_with_breaker
from tests.support.venue import Script, market_options, options

TUESDAY = MONDAY + timedelta(days=1)


def at(clock, day=MONDAY):
    return instant(day, time.fromisoformat(clock))


async def test_a_fat_finger_is_told_from_its_order_to_its_finding_on_any_day(host, script):
    alert = await handle_fat_finger(script)
    await act(script, actions.HaltTrading, scope=Scope.SYMBOL, name="BVW")
    query = IncidentQuery("KRU", at("09:06"), at("09:21"))

    incident = await incident_of(host.venue, query)

    happened = " ".join(incident.summary.happened)
    assert "BRAVO's order" in happened
    assert "to buy 300 at 12,000 tripped KRU's 3% dynamic breaker at 11,000" in happened
    assert incident.summary.seen == [
        f"Surveillance raised alert {alert} at 09:10:00, as it happened.",
        f"Thandi took up alert {alert} at 09:10:20, 20 s later.",
    ]
    done = incident.summary.done
    assert done[0] == "09:10:45, 45 s after the alert. Thandi halted KRU."
    assert "1 trade worth R 10,200.00, made at 10,200, was cancelled." in done
    assert any("stopped for 4 min 15 s of the period, and had restarted" in x for x in done)
    assert any(x.endswith(f"closed alert {alert}. Finding: an error.") for x in done)
    assert {entry.kind for entry in incident.timeline} == set(incidents.EntryKind)
    assert not any("BVW" in entry.text for entry in incident.timeline)
    assert [
        (x.original.price // CENT, x.original.size, x.revised.live, x.author, x.reason)
        for x in incident.revisions
    ] == [(10_100, 100, True, "Thandi", "Agreed"), (10_200, 100, False, "Thandi", MARKUP)]
    assert max(bar.high for bar in incident.bars) == 10_200 * CENT
    assert [(x.firm, x.bought, x.sold) for x in incident.firms] == [
        ("BRAVO", 200, 0),
        ("CEDAR", 0, 200),
    ]
    assert [one.latest.status for one in incident.orders] == ["cancelled"]

    await script.to("07:00", TUESDAY)
    later = await incident_of(host.venue, query)
    assert (later.summary, later.timeline) == (incident.summary, incident.timeline)
    assert (later.revisions, later.bars) == (incident.revisions, incident.bars)
    assert (await incident_of(host.venue, IncidentQuery("KRU"))).revisions == []


async def test_a_long_timeline_keeps_the_actions_and_says_what_it_left_out(host, script):
    await script.to("09:06")
    for number in range(30):
        await script.announce(f"Story {number}")
    await act(script, actions.Announce, news=News("Ours", "Text"))
    await act(script, actions.HaltTrading, **KRU)

    incident = await incident_of(host.venue, IncidentQuery(since=at("09:06")))

    assert len(incident.timeline) == 27
    assert [x.text for x in incident.timeline if x.author] == ["Halt KRU", "Ours. Text"]
    [left_out] = incident.left_out
    assert left_out.endswith("leaves out 6 notices.")


async def test_a_shares_report_tells_of_its_warrant_and_of_no_refused_scenario(tmp_path):
    shares = tmp_path / "list.csv"
    shares.write_text(
        "symbol,segment,previous_close,sub_type,underlying,gearing\n"
        "KRU,ZA01,10000,,,\nKRUC,ZA04,142,WR,KRU,5\n"
    )
    venue_options = options(tmp_path / "data", market_options(instruments=shares))
    async with Host(venue_options).running() as host:
        script = Script(host)
        await act(script, actions.HaltTrading, scope=Scope.SYMBOL, name="KRUC")
        too_far = Scenario(ScenarioKind.SHOCK, "KRU", Side.BUY, 500)
        await host.venue.submit(actions.StartScenario(scenario=too_far, author="Ivy"))
        await script.to("09:07")

        incident = await incident_of(host.venue, IncidentQuery("KRU"))

    assert [x.text for x in incident.timeline if x.kind is incidents.EntryKind.ACTION] == [
        "Halt KRUC"
    ]
    assert incident.summary.done[-1] == (
        "Trading in KRUC was stopped for 2 min of the period, and was still stopped at its end."
    )


async def test_a_period_that_the_market_lacks_is_refused(host):
    for query, cause in [
        (IncidentQuery("NOPE"), "'NOPE' is not listed"),
        (IncidentQuery(since=at("10:00")), "starts after the market's time"),
        (IncidentQuery("", at("09:00"), at("08:00")), "ends before it starts"),
        (IncidentQuery(since=at("09:00") - DAY), "before this market's first day"),
        (IncidentQuery(until=-(10**18)), "before this market's first day"),
    ]:
        with pytest.raises(UnansweredError, match=cause):
            await incident_of(host.venue, query)


async def test_the_handover_lists_what_is_in_force_with_who_when_and_why(host, script):
    assert present_handover(host.operator).items == []
    await script.buy(100, at=12_000, firm="BRAVO")
    [alert] = [one.id for one in host.venue.history.alerts.values() if one.kind == "order"]
    await act(script, actions.ReviewAlerts, "Phoned", ids=(alert,))
    await act(script, actions.HaltTrading, "why", **KRU)
    await act(script, actions.ResumeTrading, "why", when=at("11:00"), **KRU)
    await act(script, actions.Suspend, "why", scope=Scope.SYMBOL, name="BVW")
    await act(script, actions.SuspendMember, "why", who=Participant("CEDAR"))
    await act(script, actions.HaltReporting, "why", **KRU)
    await act(script, actions.MoveSessionEnd, "why", seconds=300, close=True, **KRU)
    await act(script, LoginChange, "why", comp_id="BRAVO1", step=LoginStep.LOCK)
    refusal = {"step": LoginStep.SWITCH_ON, "switch": Switch.REFUSE_LOGONS}
    await act(script, LoginChange, "why", comp_id="BRAVO1", **refusal)
    faults = {"faults": FeedFaults(lose=5), "feeds": (FeedName.A,), "market": "JSE"}
    await act(script, actions.SetFeedFaults, "why", **faults)
    await act(script, actions.SetTradingLimit, "why", firm="BRAVO", limit=10**11)
    await act(script, actions.SetMarker, "why", symbol="KRU", marker=Marker("OT", MONDAY, TUESDAY))
    await act(script, actions.LeaveHandoverNote, MARKUP)

    handover = present_handover(host.operator)

    assert {x.kind for x in handover.items} == set(incidents.InForceKind)
    assert {(clock_text(x.at), x.author) for x in handover.items} == {("09:05:00", "Thandi")}
    assert all(x.reason.endswith(("why", "Thandi: Phoned")) for x in handover.items)
    assert (handover.note.author, handover.note.text) == ("Thandi", MARKUP)

    await act(script, actions.ReinstateMember, who=Participant("CEDAR"))
    await script.to("07:00", TUESDAY)
    morning = present_handover(host.operator)
    lapsed = {x.kind for x in handover.items} - {x.kind for x in morning.items}
    assert lapsed >= {"halt", "resumption", "moved_session", "member_suspension"}
    assert not lapsed & {"suspension", "login", "limit", "marker", "alert"}
    assert morning.note == handover.note


async def test_a_halt_keeps_its_time_and_reason_when_its_resumption_is_called_off(host, script):
    await act(script, actions.HaltTrading, "Mistyped order", **KRU)
    await act(script, actions.ResumeTrading, when=at("11:00"), **KRU)
    await script.to("09:10")
    await act(script, actions.HaltTrading, "Called off", **KRU)

    [halt] = present_handover(host.operator).items

    assert (halt.at, halt.reason) == (at("09:05"), "Exchange initiated: Mistyped order")


async def test_a_report_whose_period_is_backwards_is_not_recorded(host):
    backwards = actions.RecordReport(symbol="KRU", since=at("09:05"), until=at("09:00"))

    outcome = await host.operator.act(backwards)

    assert outcome.refusal.text == "The period ends before it starts."


async def test_a_rewind_takes_back_a_later_note(host, script):
    await act(script, actions.LeaveHandoverNote, "First")
    await script.to("09:10")
    await act(script, actions.LeaveHandoverNote, "Second")

    await host.rewind(at("09:07"))

    assert present_handover(host.operator).note.text == "First"


@pytest.mark.full_size
async def test_a_market_wide_halt_is_one_entry_and_one_item(stack, tmp_path):
    host = await stack.enter_async_context(Host(idx_with_breaker(tmp_path)).running())
    script = Script(host)
    await crash(script)
    await script.to("09:10")

    incident = await incident_of(host.venue, IncidentQuery(since=at("09:05")))

    assert any("Composite fell 10.00% to 900.00" in x for x in incident.summary.happened)
    assert [x.text for x in incident.timeline if x.kind == "session"] == ["ONE and TWO: Halted"]
    assert [(x.start, x.end) for x in incident.interruptions] == [(at("09:05"), at("09:10"))]
    [halt] = [x for x in present_handover(host.operator).items if x.kind == "halt"]
    assert halt.reason == REASON


@pytest.mark.full_size
@pytest.mark.config("limits.crowd_history_days = 1")
async def test_a_pruned_day_keeps_its_chart_and_says_what_it_lacks(stack, tmp_path, config):
    venue_options = options(tmp_path, market_options(crowd=True), config=config)
    host = await stack.enter_async_context(Host(venue_options).running())
    script, query = Script(host), IncidentQuery("KRU", at("09:00"), at("09:19:59.999"))
    await script.to("09:20")
    await act(
        script, actions.HaltTrading, scope=Scope.MARKET, name="JSE", session=Session.HALT_AND_CLOSE
    )
    whole = await incident_of(host.venue, query)
    await script.to("07:00", TUESDAY)
    while host.venue.market.journal.prune(1):
        pass

    pruned = await incident_of(host.venue, query)

    assert pruned.bars == whole.bars != []
    assert not any("no longer kept" in sentence for sentence in whole.left_out)
    assert any("no longer kept" in sentence for sentence in pruned.left_out)


@pytest.mark.full_size
async def test_an_operations_seat_reads_an_incident_and_signs_its_note(host, join):
    seat = await join("Thandi")
    await host.instructor_service.change(SetRole("Thandi", SeatRole.OPERATIONS))
    await seat.welcomed(2)
    desk = seat.operations

    await desk.act(actions.LeaveHandoverNote(note="Quiet"))

    assert (await desk.handover()).note.author == "Thandi"
    assert (await desk.incident(IncidentQuery("KRU"))).name == "Karoo Resources"
    with pytest.raises(UnansweredError, match="'NOPE' is not listed"):
        await desk.incident(IncidentQuery("NOPE"))
