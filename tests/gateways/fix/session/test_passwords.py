from datetime import date

import pytest

from tests.support.fix import PASSWORD

ACME = """
[[participants]]
comp_id = "ACME1"
password = "Given#2026"
firm = "ACME"
trader_group = "EQ"
trader = "1"
account = "12345678"
"""


@pytest.fixture
def attempt(connect):
    async def attempt(password, new=None, comp_id="ACME1"):
        """Try a logon. Returns the reply's MsgType and SessionStatus, or None for silence."""
        client = await connect(comp_id)
        client.send_logon({141: "Y", 554: password, 925: new})
        try:
            reply = await client.receive()
        except (EOFError, ConnectionResetError):
            return None
        if reply[35] == "A":
            await client.receive()
            await client.log_out()
        return reply.pick(35, 1409)

    return attempt


async def test_a_new_password_counts_from_the_next_logon(attempt, host):
    assert await attempt(PASSWORD, "Chosen#99", "BRAVO1") == ["A", "0"]

    assert await attempt(PASSWORD, comp_id="BRAVO1") is None
    assert await attempt("Chosen#99", comp_id="BRAVO1") == ["A", "0"]
    assert host.folder.read_endpoints()["logins"][1]["password"] is None
    assert "Chosen" not in str(host.runtime.wiretap.messages((), 0))


@pytest.mark.parametrize("new", ["short1", "letters-only", "1234567890", "a1" * 33, PASSWORD])
async def test_a_weak_new_password_is_refused_and_the_old_one_stays(attempt, session_state, new):
    assert await attempt(PASSWORD, new, "BRAVO1") == ["5", "100"]

    assert "new password" in session_state.tap.last_refusal
    assert await attempt(PASSWORD, comp_id="BRAVO1") == ["A", "0"]


@pytest.mark.config("passwords.change_first = true" + ACME)
async def test_a_given_password_must_be_changed_but_a_demo_one_need_not(attempt):
    assert await attempt("Given#2026") == ["5", "8"]
    assert await attempt("Given#2026", "Chosen#99") == ["A", "0"]
    assert await attempt("Chosen#99") == ["A", "0"]
    assert await attempt(PASSWORD, comp_id="BRAVO1") == ["A", "0"]


@pytest.mark.config("passwords.valid_days = 8" + ACME)
async def test_a_password_is_due_for_five_days_and_then_expires(attempt, script):
    replies = []
    for day in 2, 4, 5, 9, 10:
        await script.to("09:30", date(2026, 3, day))
        replies.append(await attempt("Given#2026"))

    assert replies == [["A", "0"], ["A", "0"], ["A", "2"], ["A", "2"], ["5", "8"]]
    assert await attempt("Given#2026", "TooLate#1") == ["5", "8"]
    assert await attempt(PASSWORD, comp_id="BRAVO1") == ["A", "0"]
