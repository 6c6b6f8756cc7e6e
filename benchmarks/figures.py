"""Summarises measurements, and prints them."""

from collections.abc import Sequence


def percentile(values: Sequence[float], percent: float) -> float:
    return sorted(values)[min(int(len(values) * percent / 100), len(values) - 1)]


def spread(seconds: Sequence[float]) -> str:
    """Describe some durations by their median, 99th percentile, maximum and count."""
    median, slow, longest = (percentile(seconds, percent) * 1000 for percent in (50, 99, 100))
    return f"median {median:.3g} ms, 99% {slow:.3g} ms, longest {longest:.0f} ms ({len(seconds):,})"


def verdict(*, target: bool, aim: bool) -> str:
    return "meets the aim" if aim else "meets the target" if target else "MISSES the target"


def say(what: str, figure: str, judged: str = "") -> None:
    """Print one row of results: what was measured, its figure, and any verdict."""
    result = f"{figure}: {judged}" if judged else figure
    print(f"  {what:<44} {result}", flush=True)
