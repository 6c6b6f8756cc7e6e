"""The demo logins, and those of the `--config` file."""

from app.errors import UserError
from app.setup.config import Config, Participant
from app.setup.firms import built_in_members, demo_password
from app.venue.market import Market
from engine.commands import Admit
from engine.events import refusal_in
from engine.reference.firms import Member
from gateways.logins import Gateway, Grant, Secret


def logins_of(config: Config) -> list[Grant]:
    """Slow, since it hashes. A participant with a demo login's CompID takes its place."""
    public = Secret.of(demo_password())
    members = [member for member in built_in_members() if not member.simulated]
    logins = [
        Grant(Gateway.FIX, f"{member.firm}1", member, public, public=True) for member in members
    ]
    logins += [
        Grant(
            each.gateway,
            each.comp_id,
            _member(each),
            Secret.of(each.password),
            public=each.password == demo_password(),
        )
        for each in config.participants
    ]
    return list({login.comp_id: login for login in logins}.values())


def admit(logins: list[Grant], market: Market) -> None:
    """Make the engine know each login's trader."""
    for login in logins:
        if any(
            m.who == login.member.who and not m.simulated for m in market.state.members.values()
        ):
            continue
        if refusal := refusal_in(market.execute(Admit(member=login.member))):
            raise UserError(f"The participant {login.comp_id} cannot join: {refusal.text}")
    market.commit()


def _member(each: Participant) -> Member:
    return Member(each.firm, each.firm, each.trader_group, each.trader, each.account)
