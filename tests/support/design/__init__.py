"""Checks that walk a window's visible widgets. Each returns one sentence for each fault."""

from tests.support.design.access import unnamed_controls, unreachable_controls
from tests.support.design.text import clipped_text, elided_text


def design_faults(root, *, roomy=False):
    """Return the faults of a shown widget. A `roomy` one may not even elide its prose."""
    return [
        *clipped_text(root),
        *(elided_text(root) if roomy else ()),
        *unnamed_controls(root),
        *unreachable_controls(root),
    ]
