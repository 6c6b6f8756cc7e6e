"""Uses each part of an installed Sandown once: `python smoke.py SCREENSHOT COMMAND...`.

COMMAND is what starts Sandown. This script needs only Sandown's own dependencies, so it shows that
their installed versions work on the system where it runs.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from openpyxl import Workbook

SCREENSHOT, *COMMAND = sys.argv[1:]
SECONDS = 300


def sandown(*arguments: object) -> str:
    """Runs a Sandown command and returns its output. Exits if the command fails."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=SECONDS)
    if done.returncode or "Traceback" in done.stderr:
        sys.exit(f"{' '.join(command)} gave status {done.returncode}.\n{done.stderr}")
    return done.stdout


def control(data: Path, route: str, body: dict[str, object]) -> int:
    """Posts to the control API, and returns the reply's status."""
    api = json.loads((data / "endpoints.json").read_text("utf-8"))["control"]
    request = Request(
        f"http://127.0.0.1:{api['port']}/v1/{route}",
        json.dumps(body).encode(),
        {"Authorization": f"Bearer {api['token']}"},
    )
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=SECONDS) as reply:
            return reply.status
    except HTTPError as refusal:
        return refusal.code


def try_the_venue(data: Path, listed: Path) -> None:
    """Checks that a venue lists a spreadsheet's share, trades it, publishes, rewinds and stops."""
    book = Workbook()
    book.active.append(["symbol", "previous_close"])
    book.active.append(["ABCD", 5_000])
    book.save(listed)
    market = "--market", "idx", "--instruments", listed, "--date", "2026-03-02", "--start", "09:05"
    serve = [*COMMAND, "serve", "--data", data, "--free-ports", "--speed", "0", *market]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, encoding="utf-8") as venue:
        try:
            assert any("QRI" in line for line in venue.stdout)
            assert control(data, "clock", {"speed": "fast"}) == 400
            assert control(data, "clock", {"advance_to": "09:20:00"}) == 200
            assert control(data, "rewind", {"to": "09:15:00"}) == 200
            assert "ABCD" in sandown("feed", "listen", "--data", data, "--count", 1)
            assert control(data, "shutdown", {}) == 200
            assert venue.wait(SECONDS) == 0
        finally:
            venue.kill()
    assert "ABCD" in sandown("export", "trades", "--data", data)


def try_the_window(data: Path) -> None:
    Path(SCREENSHOT).unlink(missing_ok=True)
    sandown("--data", data, "--free-ports", "--exit-after", 3, "--screenshot", SCREENSHOT)
    assert Path(SCREENSHOT).stat().st_size
    assert "is sound" in sandown("verify", "--data", data)


def try_the_manual() -> None:
    """Checks that the manual's pages, pictures and examples were installed, and can be searched."""
    sys.path.append(".")  # Under Wine, Sandown runs from the checkout and is not installed.
    from ui.help.glossary import glossary
    from ui.help.pages import is_in_manual, page_names
    from ui.help.search import search

    docs = Path(__file__).parent.parent / "docs"
    assert sorted(page_names()) == [
        "README.md",
        *sorted(f"docs/{x.name}" for x in docs.glob("*.md")),
    ]
    assert is_in_manual("docs/trader.png")
    assert is_in_manual("docs/examples/join-the-queue.toml")
    assert search("CPX")[0].section.address == glossary().terms_in("CPX")[0].address


with TemporaryDirectory() as scratch:
    print(sandown("--version").strip(), "on", sys.platform, flush=True)
    try_the_venue(Path(scratch, "served"), Path(scratch, "list.xlsx"))
    print("The venue, an xlsx list, the control API, the feed and an export work.", flush=True)
    try_the_window(Path(scratch, "window"))
    print("The window opens, and its market verifies.", flush=True)
    try_the_manual()
    print("The manual is installed, with its glossary and its search.", flush=True)
    print(sandown("lesson", "check", "runaway", "--seeds", 1, "--data", scratch), end="")
