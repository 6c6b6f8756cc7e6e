"""The FIX and FAST endpoints of a robot contest, which are apart from the host's own.

The ports and the passwords' key are kept in `robots.json`, so a robot that has been set up once
works in each later round, and after a restart of the host.
"""

import asyncio
import hmac
import json
import secrets
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import msgspec
from msgspec import Struct, field

from app.client.kit import kit_for
from app.runtime.acceptor_adapter import AcceptorAdapter
from app.runtime.adapter import GatewayAdapter, GatewayContext, ProtocolFactory
from app.runtime.addresses import Addresses
from app.runtime.feed_adapter import FeedAdapter
from app.runtime.listeners import Listeners
from app.runtime.registry import GATEWAYS
from app.setup.options import Options
from app.setup.protocols import TEMPLATES
from app.store.folder import DataFolder
from app.venue.venue import Venue
from engine.model.actions import ManageLogin
from engine.model.firms import Member
from engine.model.operations.logins import LoginStep
from gateways.api.logins import Gateway
from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import SPACE, Directory
from gateways.auth.logins import Credentials, Secret
from gateways.auth.passwords import PasswordPolicy
from gateways.fix.acceptor import NOT_AVAILABLE
from gateways.fix.application.fields import BusinessRejectError
from gateways.fix.session.session import Session
from gateways.fix.trading.gateway import TradingGateway
from gateways.fix.wire.message import Message
from gateways.net.wiretap import Wiretap
from resources import manual_folder

_FILE = "robots.json"
_EXAMPLE = "docs/examples/robot.py"
_PASSWORD_DIGITS = 16


class RobotSettings(Struct):
    """The contents of `robots.json`."""

    key: str = field(default_factory=secrets.token_hex)
    ports: dict[str, int] = field(default_factory=dict)


class _RobotGateway(TradingGateway):
    """A trading gateway that takes requests only while the round's seats may trade."""

    def __init__(self, context: GatewayContext, refusal: Callable[[], str | None]) -> None:
        super().__init__(context.fix_setup, context.drop_copy.copy)
        self._refusal = refusal

    def handle(self, session: Session, request: Message) -> None:
        if why := self._refusal():
            raise BusinessRejectError(why, reason=NOT_AVAILABLE)
        super().handle(session, request)


class RobotEndpoints:
    """Gives each seat's firm a FIX login and a FAST login on a round's venue."""

    def __init__(
        self,
        venue: Venue,
        bind: str,
        folder: DataFolder | None,
        refusal: Callable[[], str | None],
    ) -> None:
        """`refusal` returns why the seats may not trade now. With no `folder`, nothing is kept."""
        self._venue, self._folder = venue, folder
        self._settings = _read_settings(folder)
        options = Options(bind=bind, free_ports=True)
        self._addresses = Addresses(options, self._settings.ports)
        self._directory = Directory((), venue.read_records(SPACE))
        authenticator = Authenticator(venue, self._directory, PasswordPolicy())
        venue.attach(self._directory)
        venue.attach(authenticator)
        context = GatewayContext(
            venue, options, self._addresses, self._directory, authenticator, Wiretap()
        )
        self._gateways: dict[Gateway, GatewayAdapter] = {
            Gateway.FIX: AcceptorAdapter(context, _RobotGateway(context, refusal)),
            Gateway.FAST: FeedAdapter(context),
        }
        self._resources = ExitStack()

    async def open(self, members: Iterable[Member]) -> None:
        """Issue the logins and start listening. The venue must be running. Raises UserError."""
        await asyncio.gather(*map(self.admit, members))
        protocols: dict[str, ProtocolFactory] = {}
        with ExitStack() as stack:
            listeners = Listeners(self._addresses, lambda name: protocols[name]())
            stack.enter_context(closing(listeners))
            for adapter in self._gateways.values():
                listeners.bind(adapter.assign_ports())
                stack.callback(adapter.close)
                protocols |= adapter.start()
            await listeners.serve()
            self._settings.ports |= self._addresses.chosen_ports()
            if self._folder:
                saved = msgspec.json.encode(self._settings).decode()
                self._folder.write(self._folder.path / _FILE, saved)
            self._resources = stack.pop_all()

    async def admit(self, member: Member) -> None:
        """Issue a firm's logins, unless the round has them already."""
        if _comp_id(member, Gateway.FAST) in self._directory.logins:
            return
        secret = await asyncio.to_thread(Secret.of, self._password(member))
        for gateway in self._gateways:
            comp_id = _comp_id(member, gateway)
            self._directory.prepared[comp_id] = Credentials(gateway, comp_id, member, secret)
            await self._venue.submit(ManageLogin(comp_id=comp_id, step=LoginStep.ISSUE))

    async def set_locked(self, member: Member, locked: bool) -> None:
        """Lock a firm's logins, which logs its robot out, or unlock them."""
        step = LoginStep.LOCK if locked else LoginStep.UNLOCK
        for gateway in self._gateways:
            login = self._directory.logins.get(_comp_id(member, gateway))
            if login and login.state.locked != locked:
                await self._venue.submit(ManageLogin(comp_id=login.comp_id, step=step))

    def close(self) -> None:
        self._resources.close()

    def access(self, member: Member) -> tuple[tuple[str, str], ...]:
        """Return what a firm's robot needs to connect, each with its label."""
        host = self._addresses.host
        fix = self._gateways[Gateway.FIX].published()
        return (
            ("FIX", f"{host}:{fix['port']}"),
            ("SenderCompID", _comp_id(member, Gateway.FIX)),
            ("TargetCompID", fix["comp_id"]),
            ("Password", self._password(member)),
            ("Trader", f"{member.trader} in group {member.group}, account {member.account}"),
            ("FAST login", _comp_id(member, Gateway.FAST)),
            *self._gateways[Gateway.FAST].summary(),
        )

    def kit(self, member: Member, folder: str) -> dict[str, str]:
        """Return the text of each file that a firm's robot needs in `folder`, by name."""
        endpoints = self._endpoints_of(member)
        files = kit_for(endpoints, _comp_id(member, Gateway.FIX), Path(folder))
        return files | {
            "endpoints.json": json.dumps(endpoints, indent=2),
            "robot.py": (manual_folder() / _EXAMPLE).read_text("utf-8"),
        }

    def _endpoints_of(self, member: Member) -> dict[str, Any]:
        """Return an `endpoints.json` with one firm's logins, and none of the host's paths."""
        fix = self._gateways[Gateway.FIX].published()
        login = {
            "password": self._password(member),
            "firm": member.firm,
            "trader_group": member.group,
            "trader": member.trader,
            "account": member.account,
        }
        return {
            "host": self._addresses.host,
            "fix": {"port": fix["port"], "comp_id": fix["comp_id"]},
            "fast": self._gateways[Gateway.FAST].published() | {"templates": TEMPLATES.name},
            "logins": [
                {"gateway": gateway, "comp_id": _comp_id(member, gateway), **login}
                for gateway in self._gateways
            ],
        }

    def _password(self, member: Member) -> str:
        """A seat's account is drawn at random, so a namesake in another class has another."""
        seat = f"{member.firm} {member.account}".encode()
        return hmac.digest(self._settings.key.encode(), seat, "sha256").hex()[:_PASSWORD_DIGITS]


def _comp_id(member: Member, gateway: Gateway) -> str:
    """The hyphen keeps the logins of the firms ANN and ANNMD apart."""
    return f"{member.firm}-{GATEWAYS[gateway].demo_suffix}"


def _read_settings(folder: DataFolder | None) -> RobotSettings:
    """A missing or damaged file only means new ports and passwords."""
    with suppress(OSError, ValueError):
        if folder:
            return msgspec.json.decode((folder.path / _FILE).read_bytes(), type=RobotSettings)
    return RobotSettings()
