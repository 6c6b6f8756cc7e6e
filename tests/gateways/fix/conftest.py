import pytest


@pytest.fixture
def account(host):
    return host.floor.acceptors["fix"].accounts["BRAVO1"]
