import pytest


@pytest.fixture
def account(host):
    return host.floor.fix.accounts["BRAVO1"]
