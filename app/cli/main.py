"""The `sandown` command and its subcommands.

Each command imports what it needs when it runs, so that `serve` does not load Qt.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from app.cli import flags, tours
from app.cli.cases import case
from app.cli.lessons import lesson
from app.cli.markets import stored
from app.cli.streams import prepare_streams
from app.host.log_handlers import log_to_console
from app.setup.options import LOOPBACK
from gateways.api.errors import UserError

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode="rich")
feed = typer.Typer(help="The FAST market data feed.")
cli.add_typer(feed, name="feed")
cli.add_typer(lesson, name="lesson")
cli.add_typer(case, name="case")
cli.add_typer(tours.tour, name="tour")
cli.add_typer(stored)

_WINDOW_EXAMPLES = flags.examples(
    ("sandown --demo", "Watch a three-minute tour."),
    ("sandown --tour board --present", "Present the ten-minute tour, with a clicker."),
    ("sandown --new --market idx --start 10:30", "Start an Indonesian market in mid-morning."),
    (
        "sandown --new --instruments ours.xlsx --no-crowd",
        "List your own instruments, with empty books.",
    ),
    ("sandown --new --follow KRU=crash.csv", "Relive a real day in one share."),
    ("sandown serve --help", "See the options and examples of one command."),
)
_SERVE_EXAMPLES = flags.examples(
    ("sandown serve --temporary --free-ports --start 09:05", "A throwaway venue for a test."),
    (
        "sandown serve --class-bind 192.168.1.20",
        "Host a class on one of this computer's addresses.",
    ),
)
_LIST_EXAMPLES = flags.examples(
    (
        "sandown instruments ringkasan.xlsx --market idx --unpriced skip",
        "Check an Indonesian list.",
    ),
    (
        "sandown instruments ours.csv --column price=Mid --prices-in major",
        "Take prices in rand from the column Mid.",
    ),
)
_JOIN_EXAMPLES = flags.examples(
    (
        "sandown join 192.168.1.20:9800 --seat Thandi --code 7KQ2-M9XD",
        "Take a seat, or return to it.",
    )
)


@cli.callback(invoke_without_command=True, epilog=_WINDOW_EXAMPLES)
def workstation(
    context: typer.Context,
    data: flags.Data = None,
    market: flags.MarketName = None,
    day: flags.Day = None,
    start: flags.Start = None,
    speed: flags.Speed = None,
    seed: flags.Seed = None,
    no_crowd: flags.NoCrowd = False,
    market_breaker: flags.MarketBreaker = None,
    follow: flags.Follow = None,
    instruments: flags.Instruments = None,
    column: flags.Columns = None,
    prices_in: flags.PricesIn = None,
    unpriced: flags.UnpricedRows = None,
    new: flags.New = False,
    temporary: flags.Temporary = False,
    bind: flags.Bind = LOOPBACK,
    host_class: flags.HostClass = False,
    class_bind: flags.ClassBind = None,
    free_ports: flags.FreePorts = False,
    throttle: flags.Throttle = None,
    config: flags.ConfigFile = None,
    desk: flags.Desk = None,
    demo: flags.Demo = False,
    tour: flags.Tour = None,
    chapter: flags.Chapter = None,
    present: flags.Present = False,
    screenshot: flags.Screenshot = None,
    exit_after: flags.ExitAfter = None,
    version: flags.Version = False,
) -> None:
    """A trading workstation with a stock exchange inside it. With no command, opens the window."""
    given = dict(locals())
    if command := context.invoked_subcommand:
        sources = {name: context.get_parameter_source(name) for name in context.params}
        if any(source and source.name == "COMMANDLINE" for source in sources.values()):
            raise UserError(f"Put options after the command, as in `sandown {command} --help`.")
        return
    from app.system import why_no_window

    if reason := why_no_window():
        from app.cli.serve import run

        missed = ", and takes no screenshot" if screenshot else ""
        print(f"{reason}, so Sandown carries on as `sandown serve`{missed}.", file=sys.stderr)
        run(flags.options_from(given, default_speed=1), exit_after)
    else:
        # The user's own market stays paused while a tour plays.
        request = tours.request_of(demo, tour, chapter, present)
        options = flags.options_from(given, default_speed=0 if request else 10, in_window=True)
        from app.window.launch import WindowOptions, run_workstation
        from app.window.workstation import saved_speed

        if speed is None and start != "now" and not request:
            options = replace(options, first_speed=saved_speed(options))
        run_workstation(options, WindowOptions(desk, request, screenshot, exit_after))


@cli.command(epilog=_SERVE_EXAMPLES)
def serve(
    data: flags.Data = None,
    market: flags.MarketName = None,
    day: flags.Day = None,
    start: flags.Start = None,
    speed: flags.Speed = None,
    seed: flags.Seed = None,
    no_crowd: flags.NoCrowd = False,
    market_breaker: flags.MarketBreaker = None,
    follow: flags.Follow = None,
    instruments: flags.Instruments = None,
    column: flags.Columns = None,
    prices_in: flags.PricesIn = None,
    unpriced: flags.UnpricedRows = None,
    new: flags.New = False,
    temporary: flags.Temporary = False,
    bind: flags.Bind = LOOPBACK,
    host_class: flags.HostClass = False,
    class_bind: flags.ClassBind = None,
    free_ports: flags.FreePorts = False,
    throttle: flags.Throttle = None,
    config: flags.ConfigFile = None,
) -> None:
    """Run the venue with no window, and print its endpoints."""
    options = flags.options_from(locals(), default_speed=1)
    from app.cli.serve import run

    run(options)


@cli.command(epilog=_JOIN_EXAMPLES)
def join(
    address: Annotated[str, Argument(metavar="HOST:PORT", help="As the instructor shows it.")],
    seat: Annotated[str, Option(metavar="NAME", help="The same name returns to a seat.")] = "",
    code: Annotated[str, Option("--code", metavar="CODE", help="The join code.")] = "",
    token: Annotated[
        str,
        Option(
            "--token",
            metavar="TOKEN",
            envvar="SANDOWN_TOKEN",
            help="The host's control token, to join as the instructor.",
        ),
    ] = "",
    data: flags.Data = None,
    desk: flags.Desk = None,
    screenshot: flags.Screenshot = None,
    exit_after: flags.ExitAfter = None,
) -> None:
    """Take a seat in a class, on someone else's venue."""
    from app.system import why_no_window

    complete = seat and code if seat or code else token
    if not complete:
        raise UserError("Give --seat and --code or, as the instructor, --token alone.")
    if reason := why_no_window():
        raise UserError(f"{reason}, and a seat needs one.")
    from app.window.launch import WindowOptions, run_seat

    run_seat(data, address, seat, code or token, WindowOptions(desk, None, screenshot, exit_after))


@feed.command()
def listen(
    data: flags.Data = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object a message.")] = False,
    lines: Annotated[bool, Option("--lines", help="Print one line a message.")] = False,
    count: Annotated[int | None, Option(min=1, help="Stop after this many messages.")] = None,
    login: flags.Login = None,
    endpoints: Annotated[
        Path | None, Option(help="The endpoints.json of a robot's kit, in place of --data.")
    ] = None,
) -> None:
    """Follow the feed, with gaps filled. In a terminal it shows a live level-1 table."""
    from app.cli.listen import run

    as_table = sys.stdout.isatty() and not lines and count is None
    run(data, endpoints, login, "json" if as_json else "table" if as_table else "lines", count)


@cli.command("instruments", epilog=_LIST_EXAMPLES)
def print_instruments(
    file: Annotated[Path, Argument(help="The instrument list, as CSV or xlsx.")],
    market: flags.MarketName = None,
    column: flags.Columns = None,
    prices_in: flags.PricesIn = None,
    unpriced: flags.UnpricedRows = None,
) -> None:
    """Print an instrument list as clean CSV, or say what is wrong with it."""
    from app.setup.lists.instruments import as_csv, read_instruments
    from app.setup.profiles import read_profile

    choices = flags.list_choices(column, prices_in, unpriced)
    sys.stdout.write(as_csv(read_instruments(file, read_profile(market or "jse"), choices)))


@cli.command()
def client(data: flags.Data = None, login: flags.Login = None) -> None:
    """A QuickFIX trading client. Type `help` in it, or give it a script on standard input."""
    from app.client.terminal import run

    run(data, login)


@cli.command()
def kit(
    folder: Annotated[Path, Argument(help="The folder to save the files in.")],
    data: flags.Data = None,
    login: flags.Login = None,
) -> None:
    """Save the FIX dictionaries, the FAST templates and a login's QuickFIX settings."""
    from app.client.kit import kit_for
    from app.store.folder import DataFolder
    from gateways.api.saving import save_files

    files = kit_for(DataFolder(data).read_endpoints(), login, folder)
    save_files(folder, files)
    print(*(folder / name for name in files), sep="\n")


def _hide_switch_types(command: Any) -> None:
    """Keep Typer from showing `<bool>` after each switch in the help, as if it took a value."""
    for parameter in command.get_params(typer.Context(command)):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for subcommand in getattr(command, "commands", {}).values():
        _hide_switch_types(subcommand)


def main() -> None:
    """Run the command line. An error is printed as one line, and gives a non-zero exit status."""
    prepare_streams()
    log_to_console()
    try:
        command = typer.main.get_command(cli)
        _hide_switch_types(command)
        status = command(prog_name="sandown", standalone_mode=False)
        # Output that cannot be written, as to a full disk, gets a message like any other error.
        print(end="", flush=True)
        sys.exit(status)
    except (UserError, OSError) as error:
        print(f"sandown: {' '.join(str(error).splitlines())}", file=sys.stderr)
        sys.exit(1)
    except typer.TyperException as error:
        print(
            f"sandown: {error.format_message().rstrip('.')}. See `sandown --help`.", file=sys.stderr
        )
        sys.exit(2)
