"""Every action of the engine has a body in the control API, and every body is in the manual."""

import inspect
import re
from typing import get_args

from engine.model.actions import Action
from gateways.control.actions import AnyActionBody
from tests.support.paths import ROOT

BODIES = get_args(AnyActionBody)


def test_every_action_has_a_body_unless_the_gateways_make_it():
    source = "".join(inspect.getsource(body.operation) for body in BODIES)
    built = set(re.findall(r"actions\.(\w+)\(", source))

    without_a_body = {action.__name__ for action in get_args(Action)} - built

    # These come from a login change, a change to the class and a rewind.
    made_by_gateways = {"ManageLogin", "SetCaps", "Branch"}
    # The first two have routes of their own, and the desk records a report as it writes the PDF.
    made_elsewhere = {"ReviewAlerts", "LeaveHandoverNote", "RecordReport"}
    assert without_a_body == made_by_gateways | made_elsewhere


def test_the_manual_lists_exactly_the_actions_that_the_api_takes():
    manual = (ROOT / "docs/control.md").read_text("utf-8")
    section = manual.partition("## Operations")[2].partition("\n## ")[0]
    first_column = " ".join(re.findall(r"(?m)^\| (.*?) \|", section))

    listed = set(re.findall(r"`(\w+)`", first_column)) - {"action"}

    assert listed == {body.__struct_config__.tag for body in BODIES}
