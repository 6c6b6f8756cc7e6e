"""QRI's News, trading information and error messages (sections 18 to 28)."""

import pytest

from engine.model import actions
from engine.model.firms import Participant
from engine.model.operations.logins import LoginStep, Switch
from engine.model.sessions import Scope
from gateways.api.logins import LoginChange

U7 = 35, 6063, 6064, 6065, 58, 6066


async def test_news_is_a_company_report_or_a_general_announcement(client, script):
    await script.announce("Laba naik – 5%", symbols=("BKRJ", "TLNU"))
    await script.announce("Holiday")

    assert [each.pick(35, 33, 58, 354, 355, 42, 148) for each in await client.drain()] == [
        ["B", "1", "Laba naik - 5%", "8", "00000001", "20260302-09:05:00", "REP_BKRJ"],
        ["B", "1", "Laba naik - 5%", "8", "00000001", "20260302-09:05:00", "REP_TLNU"],
        ["B", "1", "Holiday", "8", "00000002", "20260302-09:05:00", "GEN_"],
    ]


async def test_suspensions_halts_and_warnings_are_trading_information(client, script):
    await script.act(actions.Suspend(scope=Scope.SYMBOL, name="BKRJ"))
    await script.act(actions.HaltTrading(scope=Scope.SEGMENT, name="DEV", reason=1))
    for firm in "CEDAR", "BRAVO":
        await script.act(actions.SuspendMember(who=Participant(firm)))
        await script.announce("Warning", f"For {firm}", firm=firm)
    told = await client.drain()

    assert {tuple(each.pick(35, 336, 340)) for each in told} == {("h", "JSX", "1")}
    assert [each[58] for each in told] == [
        "Stock suspend: BKRJ. Exchange initiated",
        "Trading halt: DEV. System issues",
        "User suspend: firm BRAVO",
        "Warning: For BRAVO",
    ]


async def test_scheduling_a_resumption_and_calling_it_off_repeat_no_halt(client, script, host):
    share = {"scope": Scope.SYMBOL, "name": "BKRJ"}
    await script.act(actions.HaltTrading(**share))
    await script.act(actions.ResumeTrading(**share, when=host.venue.clock.now + 60_000))
    await script.act(actions.HaltTrading(**share))

    assert [each[58] for each in await client.drain()] == ["Trading halt: BKRJ. Exchange initiated"]


@pytest.mark.parametrize(("header", "number"), [("43=Y", None), ("97=Y", None), ("43=Y", 3)])
async def test_a_possible_duplicate_is_rejected_and_toggles_nothing(client, header, number):
    await client.subscribe("O")
    reply = await client.ask("U2", client.request("O", {11: "REF"}), number=number, header=header)

    assert reply.pick(*U7) == [
        *("U7", "1", "1", "Possible Duplicate/ Resend Message is Rejected REF"),
        *("Fix Interpretation Error", "U2"),
    ]
    assert (await client.toggle("O"))[0][58] == "Unsubscription Success"


@pytest.mark.parametrize("kind", ["D", "U9", "8", "U7"])
async def test_an_unknown_message_is_quoted_back(client, kind):
    reply = await client.ask(kind, "55=BKRJ|11=REF")

    assert reply.pick(*U7) == [
        "U7",
        "2",
        "1",
        f"35={kind}|55=BKRJ|11=REF REF",
        "Unknown FIX Message",
        " ",
    ]
    assert await client.subscribe("L")


@pytest.mark.parametrize(
    ("kind", "changes", "about", "text"),
    [
        ("E", {65: "0XX"}, "Tag 65 = 0XX", "Invalid Board "),
        ("C", {65: "0NG"}, "Tag 65 = 0NG", "Invalid Board "),
        ("B", {65: "0RG"}, "Tag 65 = 0RG", "Invalid Board "),
        ("C", {48: "15000"}, "Tag 48 = 15000", "Invalid Security "),
        ("O", {6051: "é"}, "Error at Tag 6051 = e", "FIX Msg Interpretation Error "),
        ("O", {6050: None}, "Error at Tag 6050 =", "FIX Msg Interpretation Error "),
        ("T", {54: None}, "Error at Tag 54 =", "FIX Msg Interpretation Error "),
    ],
)
async def test_a_request_that_cannot_be_read_names_its_tag(client, kind, changes, about, text):
    [reply] = await client.toggle(kind, changes)

    assert reply.pick(*U7) == ["U7", "3", "1", about, text, " "]


@pytest.mark.parametrize(
    ("kind", "changes", "about", "why"),
    [
        ("O", {6050: "Z"}, "Tag 6050 = Z", "ReqType must be one of O, T, N, L, E, C, B"),
        ("E", {6009: "FI"}, "Tag 6009 = FI", "the only market is EQ"),
    ],
)
async def test_a_request_that_cannot_be_served_says_why(client, kind, changes, about, why):
    [reply] = await client.toggle(kind, changes)

    assert reply.pick(*U7) == ["U7", "3", "1", about, f"Invalid Subscription :: {why}", "U2"]


async def test_a_board_with_nothing_listed_says_so(client):
    [reply] = await client.subscribe("E", {65: "0TN"})

    assert reply.pick(*U7) == ["U7", "8", "0", "0TN", "Empty Security Request", "U2"]


@pytest.mark.parametrize(
    ("step", "told"),
    [
        (
            "broadcast_full",
            ["1", "1", "Broadcast Buffer Full (MARTINS)", "Broadcast Buffer Full", "U2"],
        ),
        (
            "broadcast_unreadable",
            ["5", "1", "Broadcast Fix Message", "JATS Interpretation Error ", "U2"],
        ),
        (
            "broadcast_unsent",
            ["5", "1", "Broadcast Fix Message", "Cannot send fix BC Message to JONEC", "U2"],
        ),
        (
            "heartbeat_failed",
            [
                "3",
                "1",
                "Error Connection to JATS on User sent Heartbeat to JATS",
                "Failed to send JATS",
                "0",
            ],
        ),
    ],
)
async def test_a_fault_inside_the_exchange_can_be_raised_for_one_login(
    client, log_on, script, step, told
):
    other = await log_on("ALPHAQR1")
    await script.act(LoginChange("BRAVOQR1", LoginStep(step)))

    assert [each.pick(*U7) for each in await client.drain()] == [["U7", *told]]
    assert await other.drain() == []


async def test_subscribing_and_unsubscribing_can_be_made_to_fail(client, script):
    [done, _, _] = await client.toggle("C")
    await script.act(LoginChange("BRAVOQR1", LoginStep.SWITCH_ON, switch=Switch.FAIL_SUBSCRIPTIONS))
    failed = await client.toggle("C") + await client.toggle("L")
    await script.buy(100, 4_500, firm="BRAVO")

    assert done[6065] == "Tag 65 = 0RG Tag 48 = 2001"
    assert [each[58] for each in failed] == ["Unsubscription Failed", "Subscription Failed"]
    assert [each.list for each in await client.drain()] == ["C"]
