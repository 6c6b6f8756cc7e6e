"""Mutation testing: breaks one rule at a time in a copy of the project, and expects a failing test.

    python -m tests.mutations [PYTEST ARGUMENTS]

`test_mutations.py` checks, as part of the suite, that every mutation still applies to the source.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent

# Each fault, with its file under engine/, the right text, and the wrong text that replaces it.
MUTATIONS = {
    "The breaker test is exclusive": ("model/breakers.py", ">= band.width", "> band.width"),
    "Least surplus is dropped": (
        "rules/auction/pricing.py",
        "_least_surplus(_most_volume(candidates))",
        "_most_volume(candidates)",
    ),
    "Market pressure is dropped": ("rules/auction/pricing.py", "_under_pressure(best) or ", ""),
    "The reference is no candidate beside a limit": (
        "rules/auction/pricing.py",
        "{*bids, *offers, reference}",
        "{*bids, *offers} or {reference}",
    ),
    "The reference may be between ticks": (
        "model/listing.py",
        "self.ticks.nearest(self.references.dynamic)",
        "self.references.dynamic",
    ),
    "A larger size keeps its place": ("model/amendments.py", "new.size > old.size or ", ""),
    "A FOK fills in part": ("rules/orders/matching.py", "size < order.leaves", "size == 0"),
    "An aggressor ignores MES": (
        "rules/orders/matching.py",
        "left < (resting.min_size or 0)",
        "False",
    ),
    "An EHL order meets pegs": ("rules/orders/matching.py", "order.exclude_hidden or ", ""),
    "A hard limit is exclusive": ("rules/orders/pegs.py", "side.sign >= 0", "side.sign > 0"),
    "A primary peg gives no improvement": ("rules/orders/pegs.py", "(tick // 2)", "0"),
    "Pegs follow EHL orders": ("state/book.py", "self.best not in self._ehl_orders", "True"),
    "An order behind an EHL order meets no peg": (
        "rules/orders/matching.py",
        ".best_without_ehl()",
        ".best",
    ),
    "An order behind an EHL order moves no peg": (
        "state/book.py",
        "return price == self.best or price is None or self.best in self._ehl_orders",
        "return price == self.best or price is None",
    ),
    "The target price is never the bid": ("rules/orders/hidden.py", "touch.bid or ", ""),
    "The target price is never the offer": ("rules/orders/hidden.py", "touch.offer or ", ""),
    "A cross sets the target price": ("rules/orders/hidden.py", "today.last_formed", "today.last"),
    "The target price ignores hard limits": (
        "rules/orders/hidden.py",
        "breaches_hard_limit(order, target)",
        "False",
    ),
    "The target price ignores breakers": (
        "rules/orders/hidden.py",
        "breach_of(listing.bands(), target)",
        "False",
    ),
    "A halt loses the closing call": (
        "model/listing.py",
        "calls and self.statistics.close is None",
        "False",
    ),
    "The closing call runs twice": ("model/listing.py", " and self.statistics.close is None", ""),
    "A crossed book may skip its closing call": (
        "rules/operations/halts.py",
        'return "its closing call"',
        "return None",
    ),
    "A late call outlasts post close": (
        "rules/sessions/transitions.py",
        "slots[-2].end if",
        "slots[-1].end if",
    ),
    "An account changes on a later day": (
        "model/amendments.py",
        "order.entered_at < listing.slots[0].start",
        "False",
    ),
    "A price limit may be the close": ("model/ticks.py", "ticks.step(close, 1)", "close"),
    "Another firm's order is found": (
        "rules/orders/checks.py",
        " or order.owner.firm != request.owner.firm",
        "",
    ),
    "Volume Ahead is ignored": ("rules/orders/hidden.py", "available - ahead", "available"),
    "The MES filter runs once": ("rules/orders/hidden.py", "while (kept", "if (kept"),
    "A stop needs a price beyond it": (
        "rules/orders/stops.py",
        "side.sign + 1, 0, 0",
        "side.sign, 0, 0",
    ),
    "Stops are elected by age alone": (
        "rules/orders/stops.py",
        "(trigger - last * side.sign,",
        "(0,",
    ),
    "A GFA remainder expires": (
        "rules/sessions/parking.py",
        "order.tif is TimeInForce.GFA",
        "False",
    ),
    "A cross may be at the bid": ("rules/orders/crosses.py", "price <= bid", "price < bid"),
    "A GTC order lasts a day less": (
        "rules/sessions/lifetimes.py",
        "day > last_day",
        "day >= last_day",
    ),
    "Every order joins the EOD auction": ("rules/auction/at_close.py", "order.eod_opt_in and ", ""),
}


def first_failure(copy, arguments):
    command = [sys.executable, "-B", "-m", "pytest", "-qx", "-n0", "--tb=no", "-pno:cacheprovider"]
    command += ["-m", "full_size or not full_size"]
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
