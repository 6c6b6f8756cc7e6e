import pytest

from app.host.host import Host
from tests.support.qri import Broker
from tests.support.venue import Script, market_options, options


@pytest.fixture
async def host(stack, tmp_path, config):
    """An IDX market with empty books, paused at 09:05."""
    new_market = market_options(market="idx", instruments=None)
    return await stack.enter_async_context(
        Host(options(tmp_path, new_market, config=config)).running()
    )


@pytest.fixture
def script(host):
    return Script(host, "BKRJ")


@pytest.fixture
def connect(host, stack):
    async def connect(comp_id="BRAVOQR1", number=1):
        client = await Broker.connect(host.endpoints()["qri"]["port"], comp_id, number)
        stack.callback(client.close)
        return client

    return connect


@pytest.fixture
async def client(log_on):
    """BRAVOQR1, logged on. It has sent two messages, and read three."""
    return await log_on("BRAVOQR1")
