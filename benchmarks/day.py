"""Whole default days with no window, and how long the window takes to open."""

import asyncio
import compileall
import json
from contextlib import closing
from datetime import time, timedelta
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from app.store.folder import DataFolder
from app.store.journal import Journal
from app.store.replayer import Replayer
from benchmarks.figures import percentile, say, spread, verdict
from benchmarks.markets import MONDAY, ROOT, instrument_list, python, serving
from engine.model.times import MINUTE, SECOND, clock_text, instant
from gateways.views.replay.books import book_at

DAYS, RUNS, MB = 5, 3, 1_000_000
MAX_DAY_MEGABYTES = 80
LONG_LIST = 900


def advance(endpoints: dict[str, Any], to: str) -> None:
    control = endpoints["control"]
    request = Request(
        f"http://127.0.0.1:{control['port']}/v1/clock",
        json.dumps({"advance_to": to}).encode(),
        {"Authorization": f"Bearer {control['token']}"},
    )
    build_opener(ProxyHandler({})).open(request).close()


def run_to_evening(endpoints: dict[str, Any], day: int) -> None:
    advance(endpoints, f"{MONDAY + timedelta(day)}T17:30:00")


def megabytes_on_disk(data: str) -> float:
    return sum(path.stat().st_size for path in Path(data).glob("markets/*")) / MB


def first_frame(data: str | None) -> float:
    """Returns the median seconds from starting the process until the window's first frame.

    With no data folder, each launch makes a new market.
    """
    seconds = []
    for _ in range(RUNS):
        with TemporaryDirectory() as fresh:
            began, frame = perf_counter(), Path(fresh, "frame.png")
            market = "--data", data or fresh, "--free-ports", "--speed", 0
            with python("main.py", *market, "--exit-after", 0, "--screenshot", frame) as window:
                while not frame.exists():
                    if window.poll():
                        raise RuntimeError("The window did not open.")
                    sleep(0.01)
                seconds.append(perf_counter() - began)
                window.wait()
    return percentile(seconds, 50)


def run_a_day(data: str) -> tuple[float, float, float]:
    """Run a day.

    Returns its seconds from launch, and the megabytes of memory and of disk that it has at the end.
    The market is still open then, so its log counts too.
    """
    earlier_days = megabytes_on_disk(data)
    began = perf_counter()
    with serving(data, "--new", "--date", MONDAY, "--speed", 0) as (pid, endpoints):
        run_to_evening(endpoints, 0)
        took, memory = perf_counter() - began, psutil.Process(pid).memory_info().rss / MB
        return took, memory, megabytes_on_disk(data) - earlier_days


def past_moments(data: str) -> list[float]:
    """Return the seconds that it takes to rebuild a stored book at each half hour of trading."""
    seconds = []
    with closing(Journal(DataFolder(Path(data)).current_market())) as journal:
        symbol = journal.market_config.definition.instruments[0].symbol
        for at in range(instant(MONDAY, time(9)), journal.now, 30 * MINUTE):
            began = perf_counter()
            asyncio.run(book_at(Replayer(journal), symbol, at))
            seconds.append(perf_counter() - began)
    return seconds


def one_day() -> None:
    with TemporaryDirectory() as data:
        runs = [run_a_day(data) for _ in range(RUNS)]
        took, memory, disk = (percentile(figures, 50) for figures in zip(*runs, strict=True))
        judged = verdict(target=took <= 30 and memory <= 500, aim=took <= 10 and memory <= 500)
        say("A day, from launch", f"{took:.1f} s and {memory:.0f} MB", judged)
        say("Each run", ", ".join(f"{seconds:.1f} s" for seconds, *_ in runs))
        judged = verdict(target=disk <= MAX_DAY_MEGABYTES, aim=disk <= MAX_DAY_MEGABYTES / 2)
        say("Its file and log", f"{disk:.0f} MB, of {MAX_DAY_MEGABYTES} allowed", judged)
        say("Its file, once closed", f"{megabytes_on_disk(data) / RUNS:.0f} MB")
        rebuilds = past_moments(data)
        judged = verdict(target=max(rebuilds) <= 1, aim=max(rebuilds) <= 0.5)
        say("Rebuilding a past moment", spread(rebuilds), judged)
        for what, folder, target in ("Launch", None, 3), ("Reopening that day", data, 5):
            took = first_frame(folder)
            judged = verdict(target=took <= target, aim=took <= target / 2)
            say(f"{what}, to the first frame", f"{took:.1f} s", judged)


def a_week() -> None:
    with TemporaryDirectory() as data, serving(data, "--date", MONDAY, "--speed", 0) as venue:
        pid, endpoints = venue
        for day in range(DAYS):
            run_to_evening(endpoints, day)
            memory = psutil.Process(pid).memory_info().rss / MB
            say(
                f"The evening of day {day + 1}",
                f"{memory:.0f} MB in memory, {megabytes_on_disk(data):.0f} MB on disk",
            )


def a_long_list() -> None:
    """Time each ten seconds of a long list's busiest minutes, which are those round the open."""
    with TemporaryDirectory() as data:
        listed = "--instruments", instrument_list(data, LONG_LIST)
        with serving(data, *listed, "--date", MONDAY, "--speed", 0) as (_, endpoints):
            seconds = []
            for at in range(instant(MONDAY, time(8, 59)), instant(MONDAY, time(9, 6)), 10 * SECOND):
                began = perf_counter()
                advance(endpoints, clock_text(at))
                seconds.append(perf_counter() - began)
    # The first jump is longer than the rest.
    mean_load, peak_load = mean(seconds[1:]) / 10, max(seconds[1:]) / 10
    judged = verdict(target=peak_load < 1, aim=peak_load < 0.5)
    say(f"{LONG_LIST} shares at 1x", f"{mean_load:.0%} of a core, at most {peak_load:.0%}", judged)


if __name__ == "__main__":
    # Compile first, as installing Sandown would, so that no launch is timed with compiling.
    for package in "app", "engine", "gateways", "ui":
        compileall.compile_dir(ROOT / package, quiet=1)
    one_day()
    a_long_list()
    a_week()
