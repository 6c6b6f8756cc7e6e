"""The `Connections` of a venue in this process."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from app.client.kit import kit_for
from app.runtime.health import Health
from gateways.api.desk import Endpoint
from gateways.api.wiretap import WireMessage
from gateways.net.wiretap import Wiretap


class LocalConnections:
    def __init__(
        self, links: Health, wiretap: Wiretap, published: Callable[[], dict[str, Any]]
    ) -> None:
        self._links, self._wiretap, self._published = links, wiretap, published

    async def endpoints(self) -> list[Endpoint]:
        return self._links.endpoints()

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        return self._wiretap.messages(names, after)

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        return await asyncio.to_thread(kit_for, self._published(), comp_id, Path(folder))
