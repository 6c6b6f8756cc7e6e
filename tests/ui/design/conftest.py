import pytest

from ui.kit.theme import DEFAULT_SIZE, theme


@pytest.fixture(autouse=True)
def standard_theme(qapp):
    theme.apply("dark", DEFAULT_SIZE)
    yield
    theme.apply("dark", DEFAULT_SIZE)
