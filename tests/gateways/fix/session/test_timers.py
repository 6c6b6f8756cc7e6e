"""The session takes its time as an argument, so nothing here waits."""

from tests.support.fix import new_order
from tests.support.fix_session import SessionDriver


def kinds(messages):
    return [message[35] for message in messages]


def test_a_silent_client_gets_a_heartbeat_then_a_test_request_then_a_logout():
    driver = SessionDriver()

    assert [kinds(driver.tick(now)) for now in (29, 30, 37, 66, 74)] == [
        [],
        ["0"],
        ["1"],
        [],
        ["5"],
    ]
    assert driver.session.closed


def test_an_answered_test_request_keeps_the_session():
    driver = SessionDriver()
    [test] = driver.tick(40)
    driver.send(41, "0", f"112={test[112]}")

    assert kinds(driver.tick(77)) == ["0"]


def test_messages_over_the_rate_are_rejected_until_a_second_has_passed():
    driver = SessionDriver(throttle=2)

    heard = [driver.send(now, "D", new_order()) for now in (1.0, 1.1, 1.2, 2.0)]

    assert [kinds(each) for each in heard] == [[], [], ["j"], []]
    assert "Throttled" in heard[2][0][58]


def test_a_sixth_second_over_the_rate_ends_the_session():
    driver = SessionDriver(throttle=1)

    heard = [kinds(driver.send(now, "D", new_order())) for now in range(1, 7) for _ in range(2)]

    assert heard[1::2] == [["j"]] * 5 + [["j", "5"]]


def test_a_client_that_never_answers_the_first_test_request_is_logged_out():
    driver = SessionDriver(in_sync=False)

    assert [kinds(driver.tick(now)) for now in (29, 37)] == [[], ["5"]]


def test_a_client_that_has_the_venue_s_resend_request_gap_filled_is_asked_again():
    driver = SessionDriver(in_sync=False, number=5)

    [fill] = driver.send(0, "2", "7=1|16=0")
    [request] = driver.tick(1)
    [test] = driver.send(1, "4", "36=7|123=Y", number=1, header="43=Y")

    assert (fill.pick(35, 36), request.pick(35, 34, 7)) == (["4", "3"], ["2", "3", "1"])
    assert test[35] == "1"


def test_a_client_that_has_begun_to_fill_its_gap_is_not_asked_again():
    driver = SessionDriver(in_sync=False, number=5)
    driver.send(0, "2", "7=1|16=0")

    driver.send(0, "4", "36=3|123=Y", number=1, header="43=Y")

    assert driver.tick(1) == []
