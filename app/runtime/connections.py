"""The Connections desk's service, for a venue in this process."""

import asyncio
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from app.client.kit import kit_for
from app.runtime.adapter import GatewayAdapter
from gateways.api.desk import Endpoint
from gateways.api.wiretap import WireMessage
from gateways.net.wiretap import Wiretap


class LocalConnections:
    """Implements `Connections`. `published` returns the contents of `endpoints.json`."""

    def __init__(
        self,
        adapters: Collection[GatewayAdapter],
        wiretap: Wiretap,
        published: Callable[[], dict[str, Any]],
    ) -> None:
        self._adapters = adapters
        self._wiretap = wiretap
        self._published = published

    async def endpoints(self) -> list[Endpoint]:
        return [endpoint for adapter in self._adapters for endpoint in adapter.endpoints()]

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        return self._wiretap.messages(names, after)

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        return await asyncio.to_thread(kit_for, self._published(), comp_id, Path(folder))
