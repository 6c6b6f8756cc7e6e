"""Finding the widgets that a user sees, and naming them in a failure."""

from PySide6.QtWidgets import QDockWidget, QWidget


def ancestors(widget):
    """Yield a widget's parent, its parent's parent and so on, up to its window."""
    while not widget.isWindow():
        widget = widget.parentWidget()
        yield widget


def visible_widgets(root):
    """Return `root` and the shown widgets in its window, but for those of a dock behind a tab."""
    assert root.isVisible(), "A widget must be shown before it is checked."
    shown = (x for x in (root, *root.findChildren(QWidget)) if x.isVisible())
    return [x for x in shown if x.window() is root.window() and not _is_behind_a_tab(x)]


def is_ours(widget):
    return type(widget).__module__.startswith(("ui.", "tests."))


def described(widget):
    """Name a widget by its class, and by the nearest panel or dialog that holds it."""
    holders = [x for x in ancestors(widget) if is_ours(x) and ".kit." not in type(x).__module__]
    docks = [x.windowTitle() for x in ancestors(widget) if isinstance(x, QDockWidget)]
    holder = [f"{type(x).__module__}.{type(x).__name__}" for x in holders[:1]]
    return " > ".join([*holder, *docks[:1], type(widget).__name__])


def _is_behind_a_tab(widget):
    docks = (x for x in (widget, *ancestors(widget)) if isinstance(x, QDockWidget))
    return any(not dock.isFloating() and dock.geometry().right() < 0 for dock in docks)
