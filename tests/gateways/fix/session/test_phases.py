"""The table of a session's phases, and a session's way through it."""

from gateways.auth.session_status import SessionStatus
from gateways.fix.session.phases import ALLOWED, TRANSITIONS, Phase, Trigger
from tests.support.fix_session import SessionDriver


def test_every_phase_is_in_both_tables_and_can_be_closed():
    for phase in Phase:
        assert not ALLOWED[TRANSITIONS[phase][Trigger.CLOSED]].open
    assert set(ALLOWED) == set(Phase)


def test_a_closed_session_never_opens_again():
    closed = [phase for phase in Phase if not ALLOWED[phase].open]

    assert all(after in closed for phase in closed for after in TRANSITIONS[phase].values())


def test_a_session_synchronises_and_logs_out():
    assert SessionDriver(in_sync=False).session.phase is Phase.SYNCHRONISING
    driver = SessionDriver()
    assert driver.session.phase is Phase.ACTIVE

    driver.send(1, "5")

    assert (driver.session.phase, driver.session.sent_all_owed) == (Phase.LOGGED_OUT, True)


def test_a_client_that_logs_out_before_it_is_in_sync_is_still_owed_its_reports():
    driver = SessionDriver(in_sync=False)

    driver.send(1, "5")

    assert (driver.session.phase, driver.session.sent_all_owed) == (Phase.LOGGED_OUT, False)


def test_a_logout_that_fills_the_gap_before_another_is_confirmed_once():
    driver = SessionDriver()
    driver.send(1, "5", number=4)
    driver.send(1, "0", number=3)

    assert [message[35] for message in driver.send(1, "5", number=4)] == ["5"]
    assert driver.session.phase is Phase.LOGGED_OUT


def test_a_session_that_is_sent_away_has_not_failed():
    session = SessionDriver().session

    session.send_away(SessionStatus.OTHER, "Goodbye", 1)

    assert (session.phase, session.failure) == (Phase.SENT_AWAY, None)
