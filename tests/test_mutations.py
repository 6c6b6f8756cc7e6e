"""Keeps the mutations of `tests.mutations` in step with the engine's source."""

import pytest

from tests.mutations import MUTATIONS, ROOT


@pytest.mark.parametrize("fault", MUTATIONS)
def test_a_mutation_applies_exactly_once_and_leaves_valid_python(fault):
    name, right, wrong = MUTATIONS[fault]
    source = (ROOT / "engine" / name).read_text("utf-8")

    assert source.count(right) == 1
    compile(source.replace(right, wrong), name, "exec")
