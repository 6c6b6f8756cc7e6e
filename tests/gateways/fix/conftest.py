import pytest

from tests.support.fix import Client


@pytest.fixture
def connect(host, stack):
    async def connect(comp_id="BRAVO1", number=1):
        client = await Client.connect(host.endpoints()["fix"]["port"], comp_id, number)
        stack.callback(client.close)
        return client

    return connect


@pytest.fixture
async def client(connect):
    """BRAVO1, logged on and in sync. Each side has sent three messages."""
    client = await connect()
    await client.log_on()
    await client.drain()
    return client


@pytest.fixture
def account(host):
    return host.floor.fix.accounts["BRAVO1"]
