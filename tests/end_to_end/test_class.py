import json
from contextlib import ExitStack

import pytest

from tests.support.processes import MAIN, QUIET, control, process, sandown, serving

pytestmark = pytest.mark.full_size

OFFSCREEN = "This plugin does not support propagateSizeHints()\n"


@pytest.fixture
def endpoints(tmp_path):
    with serving(tmp_path / "host", *QUIET, "--free-ports", "--host-class") as (_, endpoints):
        yield endpoints


def do(seat, ticket=""):
    print(ticket, file=seat.stdin, flush=True)
    line = seat.stdout.readline()
    assert line, seat.stderr.read()
    return json.loads(line)


def test_two_workstations_trade_and_one_that_is_killed_returns_to_its_blotter(endpoints, tmp_path):
    def sit(name):
        hosted = endpoints["class"]
        where = f"127.0.0.1:{hosted['port']}", "--code", hosted["code"], "--data", tmp_path / name
        arguments = "-m", "tests.support.seat_process", "join", *where, "--seat", name
        return stack.enter_context(process(*arguments, cwd=MAIN.parent))

    with ExitStack() as stack:
        ann, bob = sit("Ann"), sit("Bob")
        do(ann, "buy 50 9900")
        do(ann, "sell 300 10000")
        assert do(bob, "buy 100 10000")["fills"] == [["Buy", "100", "10,000"]]
        assert do(ann)["positions"] == [["KRU", "Short 100"]]

        ann.kill()
        ann.wait()
        do(bob, "buy 120 10000")
        seats = {x["name"]: x["state"] for x in control(endpoints, "class")["seats"]}
        returned = do(sit("Ann"))

        bob.stdin.close()
        assert (bob.wait(), bob.stderr.read().replace(OFFSCREEN, "")) == (0, "")

    assert seats == {"Ann": "away", "Bob": "connected"}
    assert returned == {
        "orders": [
            ["Sell", "300", "10,000", "220", "Part filled"],
            ["Buy", "50", "9,900", "0", "Open"],
        ],
        "fills": [["Sell", "120", "10,000"], ["Sell", "100", "10,000"]],
        "positions": [["KRU", "Short 220"]],
    }


def test_a_seat_that_is_refused_says_why_in_one_line(endpoints, tmp_path):
    address = f"127.0.0.1:{endpoints['class']['port']}"

    wrong = sandown("join", address, "--seat", "Ann", "--code", "0000", "--data", tmp_path)
    nameless = sandown("join", address, "--code", "0000")

    assert (wrong.returncode, wrong.stderr) == (1, "sandown: That is not this class's join code.\n")
    assert "Give --seat and --code" in nameless.stderr
