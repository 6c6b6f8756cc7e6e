import pytest

from engine.model import events
from engine.state.reducers import REDUCERS, reducer_table

ALL_BUT_ONE = {kind: reducer for kind, reducer in REDUCERS.items() if kind is not events.CapsSet}


def test_every_event_has_an_entry():
    assert REDUCERS.keys() == events.EVERY_EVENT


def test_an_event_with_no_reducer_is_an_error():
    with pytest.raises(TypeError, match="CapsSet must either have a reducer"):
        reducer_table(ALL_BUT_ONE, without_reducer=())


def test_an_event_may_be_declared_to_have_no_reducer():
    assert events.CapsSet in reducer_table(ALL_BUT_ONE, without_reducer=[events.CapsSet])


def test_an_event_with_a_reducer_cannot_be_declared_to_have_none():
    with pytest.raises(TypeError, match="CapsSet"):
        reducer_table(REDUCERS, without_reducer=[events.CapsSet])
