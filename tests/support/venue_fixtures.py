"""The fixtures of a running venue.

The engine's tests do not load them, so they need no QuickFIX.
"""

from contextlib import AsyncExitStack
from itertools import cycle

import msgspec
import pytest

from app.host.host import Host
from app.runtime import addresses
from app.setup.config import Config
from tests.support.classroom import Trainee, Wire
from tests.support.feed import FeedListener
from tests.support.fix import Client, gateway_of
from tests.support.venue import Script, options


@pytest.fixture(autouse=True, scope="session")
def own_feed_ports(worker_id):
    """Give each worker its own multicast ports. The system could give two workers the same one."""
    first = 20_000 + 1_000 * (int(worker_id.removeprefix("gw")) + 1 if worker_id != "master" else 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(addresses, "_free_udp_port", cycle(range(first, first + 1_000)).__next__)
        yield


@pytest.fixture
async def stack():
    async with AsyncExitStack() as stack:
        yield stack


@pytest.fixture
def config(request):
    """The `--config` settings: the defaults, or the TOML in the test's `config` mark."""
    mark = request.node.get_closest_marker("config")
    return msgspec.toml.decode(mark.args[0] if mark else "", type=Config)


@pytest.fixture
async def host(stack, tmp_path, config):
    """A whole venue with empty books, paused in continuous trading."""
    return await stack.enter_async_context(Host(options(tmp_path, config=config)).running())


@pytest.fixture
def script(host):
    return Script(host)


@pytest.fixture
def connect(host, stack):
    async def connect(comp_id="BRAVO1", number=1):
        port = host.endpoints()[gateway_of(comp_id)]["port"]
        client = await Client.connect(port, comp_id, number)
        stack.callback(client.close)
        return client

    return connect


@pytest.fixture
def log_on(connect):
    async def log_on(comp_id, number=1):
        client = await connect(comp_id, number)
        await client.log_on()
        await client.drain()
        return client

    return log_on


@pytest.fixture
async def client(log_on):
    """BRAVO1, logged on and in sync. Each side has sent three messages."""
    return await log_on("BRAVO1")


@pytest.fixture
def listen(host, stack):
    def listen(*where):
        listener = FeedListener(host.endpoints(), *where)
        stack.callback(listener.close)
        return listener

    return listen


@pytest.fixture
def feed(listen):
    return listen()


@pytest.fixture
async def hosted(host):
    """The class that `host` is hosting."""
    await host.host_class(None, fresh=True)
    return host.hosting


@pytest.fixture
def join(hosted, stack):
    async def join(name, code=None, address=None):
        trainee = Trainee(address or hosted.address, name, code or hosted.classroom.roster.code)
        stack.push_async_callback(trainee.connection.close)
        if (await trainee.connection.connect()).role != "operations":
            await trainee.open()
        return trainee

    return join


@pytest.fixture
async def wire(hosted, stack):
    return await stack.enter_async_context(Wire(hosted.address))
