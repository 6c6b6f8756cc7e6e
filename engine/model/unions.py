"""Builds a tagged union from a class tree, so that a new class needs no entry in a list."""

from collections.abc import Iterator
from functools import reduce
from operator import attrgetter, or_
from typing import Any


def union_of_leaves(base: type, *, implementing: str) -> Any:
    """Returns `A | B | ...` of the classes under `base` that have no subclasses of their own.

    msgspec decodes to a union of tagged classes, and cannot decode to their base class.
    Raises TypeError if a leaf does not override the abstract method named by `implementing`.
    """
    # Sorting keeps the union the same whichever module was imported first.
    leaves = sorted(_leaves(base), key=attrgetter("__module__"))
    for leaf in leaves:
        if getattr(leaf, implementing) is getattr(base, implementing):
            raise TypeError(f"{leaf.__name__} needs a method named {implementing}")
    return reduce(or_, leaves)


def _leaves(base: type) -> Iterator[type]:
    subclasses: list[type] = base.__subclasses__()
    for subclass in subclasses:
        if subclass.__subclasses__():
            yield from _leaves(subclass)
        else:
            yield subclass
