import pytest


@pytest.fixture
def session_state(host):
    return host.runtime.acceptors["fix"].session_states["BRAVO1"]
