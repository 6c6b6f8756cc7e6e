"""`sandown case list` and `sandown case check`."""

import re
from pathlib import Path

import pytest

from app.cases.checking import check_case
from app.cases.library import BUILT_IN
from tests.support.processes import sandown

BADLY_MARKED = """
title = "Speed is everything"
briefing = "Sell."
minutes = 1

[market]
symbols = ["CDB"]
start = 10:00:00
end = 10:04:00

[[roles]]
title = "Trader"
orders = [{ side = "sell", size = 500 }]
criteria = [{ title = "Done", points = 1, measure = "completion" }]

[[roles]]
title = "Controller"
desk = "operations"
criteria = [{ title = "Calm", points = 1, formula = "session == 'continuous'" }]
"""


def test_a_case_that_rewards_rushing_or_idleness_fails(tmp_path: Path) -> None:
    path = tmp_path / "bad.toml"
    path.write_text(BADLY_MARKED)

    faults = "\n".join(check_case(path, [1]).faults)

    assert "bad.toml: Trader: the model does not beat rushing on seed 1" in faults
    assert "Controller: the model does not beat doing nothing on seed 1 (100 against 100)" in faults
    assert "Trader: the model does not beat doing nothing" not in faults


@pytest.mark.full_size
def test_the_commands_list_the_cases_print_the_scores_and_can_fail(tmp_path: Path) -> None:
    (tmp_path / "cases").mkdir()
    (tmp_path / "cases/bad.toml").write_text(BADLY_MARKED)
    (tmp_path / "cases/broken.toml").write_text(BADLY_MARKED.replace("completion", "haste"))

    listed = sandown("case", "list", "--data", tmp_path)
    fair = sandown("case", "check", "fat-finger", "--seeds", "1", "--data", tmp_path)
    unfair = sandown("case", "check", "bad", "--seeds", "1", "--data", tmp_path)

    assert re.search(r"flash-crash +trader, operations +15 min", listed.stdout)
    assert re.search(r"broken +faulty: .*roles\[1\].criteria\[1\].measure", listed.stdout)
    assert (fair.returncode, fair.stderr) == (0, "")
    assert re.search(r"Controller: doing nothing +mean +0 ", fair.stdout)
    assert (unfair.returncode, unfair.stdout.split(",")[0]) == (1, "bad FAILS")
    assert "does not beat rushing" in unfair.stderr


@pytest.mark.full_size
@pytest.mark.parametrize("name", ["flash-crash", "market-wide-halt", "find-the-manipulator"])
def test_a_shipped_case_is_marked_fairly(name: str) -> None:
    assert check_case(BUILT_IN / f"{name}.toml", [4]).faults == []
