"""An action that lacks its wording or its rule stops the program from starting."""

import subprocess
import sys

import pytest

from engine.model.actions import SetMarker, Stoppage
from engine.model.unions import union_of_leaves
from engine.rules import dispatch  # noqa: F401
from engine.rules.operations.registry import rule_for
from tests.support.paths import ROOT


def test_the_union_holds_the_leaves_and_none_of_their_bases():
    class Base:
        def describe(self): ...

    class Family(Base):
        def describe(self): ...

    class First(Family): ...

    class Second(Family): ...

    assert union_of_leaves(Base, implementing="describe") == First | Second


def test_a_leaf_must_override_the_abstract_method():
    class Base:
        def describe(self): ...

    class Wordless(Base): ...

    with pytest.raises(TypeError, match="Wordless needs a method named describe"):
        union_of_leaves(Base, implementing="describe")


def test_an_action_cannot_have_two_rules():
    with pytest.raises(TypeError, match="SetMarker has two rules"):
        rule_for(SetMarker)(lambda state, action: None)


def test_a_rule_cannot_be_for_a_class_that_the_journal_could_not_read_back():
    with pytest.raises(TypeError, match="Stoppage must be in engine"):
        rule_for(Stoppage)(lambda state, action: None)


def test_an_action_with_no_rule_is_an_error_at_import():
    program = """
from engine.model import actions

class Unruled(actions.BaseAction): ...

actions.Action |= Unruled
import engine.exchange
"""

    result = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=False
    )

    assert "These commands have no rule: Unruled" in result.stderr
