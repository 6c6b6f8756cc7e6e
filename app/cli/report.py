"""`sandown report`, which reads a market's file and writes an incident's PDF with no display."""

from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from app.cli.offscreen import offscreen_application
from app.host.loading import damage_explained
from app.store.journal import Journal
from app.store.replayer import Replayer
from app.venue.market import Market
from engine.model.actions import MAX_ACCOUNT
from gateways.api.errors import UserError
from gateways.api.incidents import IncidentQuery
from gateways.api.saving import refuse_own_file, save_bytes
from gateways.control.incident_routes import parse_period
from gateways.views.incidents.gather import gather_incident
from ui.incident.report_pdf import report_pdf

_SQLITE_HEADER = b"SQLite format 3\0"


async def write_report(
    market_file: Path, out: Path, symbol: str, since: str | None, until: str | None, account: str
) -> None:
    if len(account) > MAX_ACCOUNT:
        raise UserError(f"--account may have {MAX_ACCOUNT:,} characters, and has {len(account):,}.")
    try:
        _check_destination(out)
        data = await _report(market_file, symbol, since, until, account.strip())
        save_bytes(out, data)
    except OSError as error:
        raise UserError(f"Cannot write {out}: {error.strerror}.") from error


def _check_destination(out: Path) -> None:
    """Refuses a file that a report should not replace, such as a market's under any name."""
    refuse_own_file(out)
    if out.suffix.lower() != ".pdf":
        raise UserError(f"The report is a PDF, so end the name {out} with .pdf.")
    if out.is_file():
        with out.open("rb") as file:
            if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                raise UserError(f"Cannot write {out}: that is a market's file.")


async def _report(
    path: Path, symbol: str, since: str | None, until: str | None, account: str
) -> bytes:
    with damage_explained(), closing(Journal(path)) as journal:
        try:
            period = parse_period(since, until, journal.now, "--")
        except ValueError as error:
            raise UserError(str(error)) from error
        market = Market(journal)
        listings = market.state.listings
        query = IncidentQuery(symbol.upper() if symbol.upper() in listings else symbol, *period)
        past = Replayer(journal)
        incident = await gather_incident(market, past, query, market.now)
        if account:
            incident = replace(incident, account=account, author="")
        _app = offscreen_application()
        return await report_pdf(incident, past, market.state.profile, listings)
