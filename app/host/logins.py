"""The logins that a run starts with: the demo logins, and those of the `--config` file."""

from collections.abc import Iterable

from app.runtime.registry import GATEWAYS
from app.setup.config import Config, Participant
from app.setup.firms import built_in_members, demo_password
from app.venue.market import Market
from engine.model.actions import Admit
from engine.model.events import refusal_in
from engine.model.firms import Member
from gateways.api.errors import UserError
from gateways.auth.logins import TRADING_SWITCHES, Credentials, Secret


def configured_logins(config: Config) -> list[Credentials]:
    """Return the demo logins and the config file's, which replace any with the same CompID.

    Hashing the passwords is slow, so call this off the event loop.
    """
    public = Secret.of(demo_password(), public=True)
    members = [member for member in built_in_members() if not member.simulated]
    logins = [
        Credentials(
            gateway, member.firm + entry.demo_suffix, member, public, True, entry.demo_switches
        )
        for gateway, entry in GATEWAYS.items()
        for member in members
    ]
    logins += [
        Credentials(
            participant.gateway,
            participant.comp_id,
            _member(participant),
            Secret.of(participant.password),
            public=participant.password == demo_password(),
            switches=tuple(switch for switch in TRADING_SWITCHES if getattr(participant, switch)),
        )
        for participant in config.participants
    ]
    return list({login.comp_id: login for login in logins}.values())


def admit_traders(logins: Iterable[Credentials], market: Market) -> None:
    """Admit to the market each login's trader that the engine does not know yet."""
    for login in logins:
        members = market.state.members.values()
        if any(member.who == login.member.who and not member.simulated for member in members):
            continue
        if refusal := refusal_in(market.execute(Admit(member=login.member))):
            raise UserError(f"The participant {login.comp_id} cannot join: {refusal.text}")
    market.commit()


def _member(participant: Participant) -> Member:
    return Member(
        participant.firm,
        participant.firm,
        participant.trader_group,
        participant.trader,
        participant.account,
    )
