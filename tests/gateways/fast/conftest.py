import pytest

from tests.support.fast import TcpClient


@pytest.fixture
def dial(host, stack):
    async def dial(channel, market="JSE", comp_id="BRAVOMD1"):
        """Returns a connected client, which is logged on unless `comp_id` is None."""
        line = await TcpClient.connect(host.endpoints(), channel, market)
        stack.callback(line.writer.close)
        if comp_id:
            assert (await line.log_on(comp_id))["MsgType"] == "A"
        return line

    return dial
