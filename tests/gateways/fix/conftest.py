import pytest


@pytest.fixture
def account(host):
    return host.runtime.acceptors["fix"].accounts["BRAVO1"]
