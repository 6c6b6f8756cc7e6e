import aiohttp
import pytest


@pytest.fixture
def api_of(stack):
    async def api_of(host):
        control = host.endpoints()["control"]
        session = await stack.enter_async_context(
            aiohttp.ClientSession(f"http://127.0.0.1:{control['port']}")
        )

        async def call(path, body=None, token=control["token"], method=None):
            sent = {"data": body} if isinstance(body, bytes) else {"json": body}
            headers = {"Authorization": f"Bearer {token}"}
            async with session.request(
                method or ("GET" if body is None else "POST"),
                f"/v1/{path}",
                headers=headers,
                **sent,
            ) as reply:
                return reply.status, await reply.json()

        return call

    return api_of


@pytest.fixture
async def api(api_of, host):
    return await api_of(host)
