"""Sizes, prices, limits and lists of IDs, as the audit trail words them."""

from engine.model.prices import Price, readable


def terms_text(size: int | None, price: Price | None) -> str:
    """Returns text such as "500 at 10,100", leaving out a term that is None."""
    parts = []
    if size is not None:
        parts.append(f"{size:,}")
    if price is not None:
        parts.append(f"at {readable(price)}")
    return " ".join(parts)


def new_terms_text(size: int | None, price: Price | None) -> str:
    """Returns text such as "size 500 and price 10,100", for an amendment or a correction."""
    parts = []
    if size is not None:
        parts.append(f"size {size:,}")
    if price is not None:
        parts.append(f"price {readable(price)}")
    return " and ".join(parts) or "new terms"


def limit_text(limit: int | None) -> str:
    return "none" if limit is None else readable(limit)


def ids_text(ids: list[str], noun: str, limit: int = 10) -> str:
    """Lists the first `limit` IDs and counts the rest, as in "... and 5 more orders"."""
    more = f" and {len(ids) - limit:,} more {noun}s" if len(ids) > limit else ""
    return " ".join(ids[:limit]) + more
