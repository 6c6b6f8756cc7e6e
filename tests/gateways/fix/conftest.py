import pytest


@pytest.fixture
def session_state(host):
    return host.runtime.gateways["fix"].acceptor.session_states["BRAVO1"]
