"""QRI's logon, logout and change of password (sections 1 to 3), and its session layer."""

from datetime import date
from time import time

import pytest

from engine.model.operations.logins import LoginStep, Switch
from engine.model.times import MINUTE
from gateways.api.logins import Gateway, LoginChange
from gateways.fix.session import message_store
from gateways.qri.session import GRACE_SECONDS
from tests.support.engine import MEMBERS
from tests.support.fix import PASSWORD
from tests.support.qri import framed

ACME = """
[passwords]
valid_days = 10
warning_days = 3
change_first = {}

[[participants]]
gateway = "qri"
comp_id = "ACMEQR1"
password = "Given2026"
firm = "ACME"
trader_group = "EQ"
trader = "1"
account = "12345678"
"""


def refusal_of(host, comp_id="BRAVOQR1"):
    return next(x.last_refusal for x in host.operator.logins() if x.comp_id == comp_id)


async def test_a_logon_gets_two_replies_and_a_logout_is_confirmed(connect):
    client = await connect()
    client.send_logon({50: None})
    first, second = await client.take(2)

    assert first.pick(8, 35, 49, 56, 34, 108) == [
        "FIX.4.2-JSX",
        "A",
        "JONES",
        "BRAVOQR1",
        "1",
        "45",
    ]
    assert second.pick(35, 34, 98, 108, 6001, 6090) == ["A", "2", "0", "45", "BRAVOQR1", "1"]
    assert len(first[52]) == len("YYYYMMDD-HH:MM:SS")
    assert (await client.ask("5", "58=BRAVOQR1")).pick(35, 58) == ["5", "confirming logout"]
    assert await client.is_closed()


async def test_a_request_that_follows_its_logon_at_once_is_served(connect):
    client = await connect()
    client.writer.write(
        client.frame("A", f"98=0|108=45|6001=BRAVOQR1|6002={PASSWORD}")
        + client.frame("U2", client.request("L"))
    )

    assert [each[35] for each in await client.take(4)] == ["A", "A", "U7", "U6"]


@pytest.mark.parametrize(
    ("comp_id", "changes", "told", "cause"),
    [
        ("BRAVOQR1", {6002: "Wrong123"}, "Invalid user ID or password", "password was wrong"),
        ("BRAVOQR1", {6002: None}, "Invalid user ID or password", "no Password (6002)"),
        ("BRAVOQR1", {6001: "ALPHAQR1"}, "UserID (6001) must be the SenderCompID", "UserID"),
        ("BRAVOQR1", {98: "2"}, "EncryptMethod (98) must be 0", "EncryptMethod"),
        ("BRAVOQR1", {108: "1000"}, "HeartBtInt (108) must be from 1 to 999", "HeartBtInt"),
        ("NOBODY", {}, "Invalid user ID or password", None),
        ("BRAVO1", {}, "Invalid user ID or password", None),
    ],
)
async def test_a_refused_logon_gets_the_first_reply_and_a_logout(
    host, connect, comp_id, changes, told, cause
):
    client = await connect(comp_id)

    assert (await client.log_on(changes)).pick(35, 58) == ["5", told]
    assert await client.is_closed()
    assert cause is None or cause in refusal_of(host)


async def test_an_engine_that_counted_a_refused_logon_carries_on_from_there(connect):
    await (await connect()).log_on({6002: "Wrong123"})
    client = await connect(number=2)

    assert (await client.log_on()).pick(34, 6090) == ["4", "1"]
    assert (await client.receive()).pick(35, 7) == ["2", "1"]
    client.send("4", "123=Y|36=3", number=1, header="43=Y")
    assert len(await client.subscribe("L")) == 1


async def test_a_second_connection_is_refused_and_leaves_the_first_in_step(client, connect):
    assert (await (await connect()).log_on())[35] == "5"
    assert (await client.ask("1", "112=here")).pick(34, 112) == ["4", "here"]


async def test_a_locked_login_is_told_so(connect, script):
    await script.act(LoginChange("BRAVOQR1", LoginStep.LOCK))

    assert (await (await connect()).log_on()).pick(35, 58) == ["5", "The login is locked"]


async def test_a_silent_line_gets_a_heartbeat_then_a_test_request_then_a_logout(host, client):
    session, now = host.runtime.gateways["qri"].acceptor.listener.sessions["BRAVOQR1"], time()
    for later in 46, 56, 112:
        session.tick(now + later)
    host.venue.wake()

    assert [each[35] for each in await client.take(3)] == ["0", "1", "5"]


async def test_a_resend_repeats_the_lists_and_fills_the_rest(client):
    [limit] = await client.subscribe("L")
    client.send("2", "7=1|16=0")
    again = await client.drain()

    assert [each.pick(35, 34, 43, 36) for each in again] == [
        ["4", "1", "Y", "4"],
        ["U7", "4", "Y", None],
        ["U6", "5", "Y", None],
        ["4", "6", "Y", "7"],
    ]
    assert again[2].pick(122, 6061) == limit.pick(52, 6061)


async def test_a_gap_is_asked_for_before_anything_beyond_it_is_served(client):
    assert (await client.ask("U2", client.request("L"), number=9)).pick(35, 7, 16) == [
        "2",
        "3",
        "0",
    ]


async def test_a_new_day_logs_out_and_starts_the_numbers_again(client, connect, script):
    await script.to("08:50:00", date(2026, 3, 3))

    assert "new trading day" in (await client.receive())[58]
    assert (await (await connect()).log_on())[34] == "2"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("Wrong123", "Better123", "The current password is wrong"),
        (PASSWORD, PASSWORD, "The new password must differ from the old"),
        *(
            (PASSWORD, weak, "The new password needs 8 to 10 characters, with a letter and a digit")
            for weak in ("Short12", "OnlyLetter", "1234567890", "FarTooLong1")
        ),
    ],
)
async def test_a_bad_change_of_password_says_why_and_the_session_goes_on(client, old, new, told):
    assert await client.change_password(old, new) == told
    assert await client.subscribe("L")


async def test_a_changed_password_is_the_only_one_and_is_shown_nowhere(host, client, connect):
    assert (
        await client.change_password(PASSWORD, "Better123") == "User password successfully changed"
    )
    await client.ask("U9", "6002=Better123")
    await client.ask("5")
    assert await client.is_closed()

    assert (await (await connect()).log_on({141: "Y"}))[35] == "5"
    assert (await (await connect()).log_on({141: "Y", 6002: "Better123"}))[6090] == "1"
    shown = repr(host.runtime.wiretap.messages((), 0))
    assert "ChangePassword" in shown
    assert "Better123" not in shown
    assert PASSWORD not in shown


async def test_guessing_the_password_through_u1_is_slowed_too(client):
    told = [await client.change_password(f"Guess12{n}", "Better123") for n in range(6)]

    assert "must wait" in told[-1]


@pytest.mark.config(ACME.format("false"))
async def test_a_password_is_good_then_due_then_expired(connect, script):
    told = []
    for day in 2, 10, 12:
        await script.to("09:10:00", date(2026, 3, day))
        told.append((await (await connect("ACMEQR1")).log_on({6002: "Given2026"})).pick(6090, 6091))

    assert told == [
        ["1", "Logon successful"],
        ["2", "Current password expires in 2 day(s)"],
        ["3", "Password expired. Password change required"],
    ]


@pytest.mark.config(ACME.format("true"))
async def test_a_given_password_should_be_changed_but_works_meanwhile(connect):
    client = await connect("ACMEQR1")

    assert (await client.log_on({6002: "Given2026"})).pick(6090, 6091) == [
        "2",
        "Password change required",
    ]
    assert await client.subscribe("L")


@pytest.fixture
async def expired(connect, script):
    await script.act(LoginChange("BRAVOQR1", LoginStep.EXPIRE_PASSWORD))
    client = await connect()
    assert (await client.log_on())[6090] == "3"
    return client


async def test_an_expired_password_is_changed_first(expired):
    expired.send("U1", f"6001=BRAVOQR1|6002={PASSWORD}|6003=Better123|6004= ")

    assert [each[35] for each in await expired.toggle("L")] == ["U1", "U7", "U6"]


async def test_anything_else_with_an_expired_password_forces_a_logout(expired, script):
    await script.announce("Not for it")

    assert (await expired.ask("U2", expired.request("O")))[35] == "5"
    assert await expired.is_closed()


async def test_so_does_waiting_too_long(host, expired):
    host.runtime.gateways["qri"].acceptor.listener.sessions["BRAVOQR1"].tick(time() + GRACE_SECONDS)
    host.venue.wake()

    assert "Password expired" in (await expired.receive())[58]


async def test_an_issued_login_has_a_password_that_meets_the_rules(connect, script):
    who = MEMBERS["CEDAR"].who
    outcome = await script.act(LoginChange("NEW", LoginStep.ISSUE, "", Gateway.QRI, who))

    assert len(outcome.password) == 10
    assert (await (await connect("NEW")).log_on({6002: outcome.password}))[6090] == "1"


async def test_too_large_a_message_ends_the_connection(host, client):
    client.send("U2", client.request("O", {11: "x" * 9_000}))

    assert await client.is_closed()
    assert "8,192 bytes" in refusal_of(host)


@pytest.mark.config("limits.throttle = 1")
async def test_a_request_over_the_rate_is_turned_down(client):
    client.writer.write(b"".join(client.frame("U2", client.request(kind)) for kind in "ON"))

    assert [each[58][:33] for each in await client.take(2)] == [
        "Subscription Success",
        "Invalid Subscription :: Throttled",
    ]


async def test_only_a_qri_login_can_have_its_faults(host):
    change = LoginChange("BRAVO1", LoginStep.SWITCH_ON, switch=Switch.FAIL_SUBSCRIPTIONS)

    assert (await host.operator.act(change)).refusal.text == "BRAVO1 is not a QRI login."


async def test_a_request_that_is_resent_to_fill_a_gap_is_served(client):
    await client.ask("U2", client.request("L"), number=4)
    client.send("4", "123=Y|36=4", number=3, header="43=Y")
    client.send("U2", client.request("L"), number=4, header="43=Y")

    assert [each[35] for each in await client.take(2)] == ["U7", "U6"]


async def test_a_second_logon_in_a_session_gets_a_logout(client):
    client.send_logon()

    assert (await client.receive()).pick(35, 58) == ["5", "Logged on already"]


async def test_a_request_with_no_target_gets_a_reject_and_the_session_goes_on(client):
    client.writer.write(framed(f"35=U2|49=BRAVOQR1|34=3|{client.request('L')}"))
    client.number += 1

    assert [each.pick(35, 371, 373) for each in await client.drain()] == [["3", "56", "1"]]


async def test_a_list_that_was_never_read_can_be_asked_for_on_the_next_connection(
    client, connect, script, monkeypatch
):
    monkeypatch.setattr(message_store, "RESEND_CACHE", 2)
    await client.subscribe("O")
    for lots in range(1, 221):
        await script.buy(100 * lots, at=4_400, firm="BRAVO")
    client.writer.write_eof()
    await client.reader.read()

    await (again := await connect(number=client.number)).log_on()
    again.send("2", "7=6|16=0")

    assert [int(row[38]) for row in await again.drain() if row.list] == list(range(1, 221))


async def test_no_order_or_trade_number_is_used_twice_over_a_rewind(host, log_on, script):
    async def numbers():
        client = await log_on("BRAVOQR1")
        return [row[198] for row in await client.subscribe("T")], [
            row[37] for row in await client.subscribe("O")
        ]

    async def trade():
        await script.sell(100, at=4_500, firm="BRAVO")
        await script.buy(100, at=4_500)

    await trade()
    await script.to("09:10")
    await trade()
    before = await numbers()
    await host.rewind(host.venue.clock.now - 2 * MINUTE)
    await trade()
    after = await numbers()
    await host.rewind("The original")

    assert await numbers() == before
    for (kept, left), (same, new) in zip(before, after, strict=True):
        assert (same, len({kept, left, new})) == (kept, 3)
