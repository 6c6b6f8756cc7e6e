"""Breaks one rule at a time, in a copy of the project, and checks that a test notices.

python -m tests.mutations [PYTEST ARGUMENTS]
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent

MUTATIONS = {
    "The breaker test is exclusive": ("book/breakers.py", ">= band.width", "> band.width"),
    "Least surplus is dropped": (
        "auction/pricing.py",
        "_least_surplus(_most_volume(candidates))",
        "_most_volume(candidates)",
    ),
    "Market pressure is dropped": ("auction/pricing.py", "_under_pressure(best) or ", ""),
    "The reference is no candidate beside a limit": (
        "auction/pricing.py",
        "{*bids, *offers, reference}",
        "{*bids, *offers} or {reference}",
    ),
    "The reference may be between ticks": (
        "listing.py",
        "self.ticks.nearest(self.references.dynamic)",
        "self.references.dynamic",
    ),
    "A larger size keeps its place": ("book/amendments.py", "new.size > old.size or ", ""),
    "A FOK fills in part": ("book/matching.py", "size < order.leaves", "size == 0"),
    "An aggressor ignores MES": ("book/matching.py", "left < (resting.min_size or 0)", "False"),
    "An EHL order meets pegs": ("book/matching.py", "order.exclude_hidden or ", ""),
    "A hard limit is exclusive": ("book/pegs.py", "side.sign >= 0", "side.sign > 0"),
    "A primary peg gives no improvement": ("book/pegs.py", "(tick // 2)", "0"),
    "Pegs follow EHL orders": ("book/book.py", "self.best not in self._ehl_orders", "True"),
    "An order behind an EHL order meets no peg": (
        "book/matching.py",
        "book.bids.best_without_ehl()",
        "book.bids.best",
    ),
    "An order behind an EHL order moves no peg": (
        "book/book.py",
        "return price == self.best or price is None or self.best in self._ehl_orders",
        "return price == self.best or price is None",
    ),
    "The target price is never the bid": ("book/hidden.py", "touch.bid or ", ""),
    "The target price is never the offer": ("book/hidden.py", "touch.offer or ", ""),
    "A cross sets the target price": ("book/hidden.py", "today.last_formed", "today.last"),
    "The target price ignores hard limits": (
        "book/hidden.py",
        "breaches_hard_limit(order, target)",
        "False",
    ),
    "The target price ignores breakers": (
        "book/hidden.py",
        "breach_of(listing.bands(), target)",
        "False",
    ),
    "A halt loses the closing call": (
        "listing.py",
        "calls and self.statistics.close is None",
        "False",
    ),
    "The closing call runs twice": ("listing.py", " and self.statistics.close is None", ""),
    "A crossed book may skip its closing call": (
        "operations/halts.py",
        'return "its closing call"',
        "return None",
    ),
    "A late call outlasts post close": (
        "sessions/transitions.py",
        "slots[-2].end if",
        "slots[-1].end if",
    ),
    "An account changes on a later day": (
        "book/amendments.py",
        "order.entered_at < listing.slots[0].start",
        "False",
    ),
    "A price limit may be the close": ("reference/ticks.py", "ticks.step(close, 1)", "close"),
    "Another firm's order is found": (
        "book/checks.py",
        " or order.owner.firm != request.owner.firm",
        "",
    ),
    "Volume Ahead is ignored": ("book/hidden.py", "available - ahead", "available"),
    "The MES filter runs once": ("book/hidden.py", "while (kept", "if (kept"),
    "A stop needs a price beyond it": ("book/stops.py", "side.sign + 1, 0, 0", "side.sign, 0, 0"),
    "Stops are elected by age alone": ("book/stops.py", "(trigger - last * side.sign,", "(0,"),
    "A GFA remainder expires": ("book/parking.py", "order.tif is TimeInForce.GFA", "False"),
    "A cross may be at the bid": ("book/crosses.py", "price <= bid", "price < bid"),
    "A GTC order lasts a day less": ("book/lifetimes.py", "day > last_day", "day >= last_day"),
    "Every order joins the EOD auction": ("auction/at_close.py", "o.eod_opt_in and ", ""),
}


def first_failure(copy, arguments):
    command = [sys.executable, "-B", "-m", "pytest", "-qx", "-n0", "--tb=no", "-pno:cacheprovider"]
    run = subprocess.run([*command, *arguments], cwd=copy, capture_output=True, text=True)
    found = re.search(r"^(?:FAILED|ERROR) \S+::(\w+)", run.stdout, re.MULTILINE)
    if run.returncode and not found:
        sys.exit(f"The tests did not run:\n{run.stdout}{run.stderr}")
    return found and found[1]


def main(arguments):
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "sandown")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        if failure := first_failure(copy, arguments):
            sys.exit(f"{failure} fails with no rule broken.")
        for fault, (name, right, wrong) in MUTATIONS.items():
            path = copy / "engine" / name
            source = path.read_text("utf-8")
            if source.count(right) != 1:
                sys.exit(f"engine/{name} does not have {right!r} exactly once.")
            path.write_text(source.replace(right, wrong), "utf-8")
            failure = first_failure(copy, arguments)
            path.write_text(source, "utf-8")
            print(f"{fault}: {failure or 'NO TEST FAILED'}", flush=True)
            survivors += not failure
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["tests/engine", "--hypothesis-profile=unshrunk"]))
