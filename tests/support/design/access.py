"""Checks that every control has an accessible name, and that the keyboard reaches it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QTextEdit,
)

from tests.support.design.walk import ancestors, described, is_ours, visible_widgets
from ui.kit.widgets import KEYS_PROPERTY

_CONTROLS = (
    QAbstractButton
    | QAbstractItemView
    | QAbstractSpinBox
    | QComboBox
    | QLineEdit
    | QPlainTextEdit
    | QSlider
    | QTabBar
    | QTextEdit
)
_COMPOUND = QAbstractItemView | QAbstractSpinBox | QComboBox | QLineEdit | QTabBar
"""Qt builds these from smaller controls, which are no concern of ours."""


def unnamed_controls(root):
    """Find the controls that a screen reader would announce with no word or number."""
    labels = {x.buddy(): x.text() for x in root.findChildren(QLabel) if x.buddy()}
    return [
        f"{described(control)} {_text(control)!r} has no accessible name"
        for control in _controls(root)
        if not isinstance(control, QTabBar)
        and not any(map(str.isalnum, _name(control) or labels.get(control, "")))
    ]


def unreachable_controls(root):
    """Find the enabled controls that neither Tab nor a key reaches, and those that trap Tab."""
    faults = []
    for control in filter(lambda x: x.isEnabled(), _controls(root)):
        if not _is_reachable(control):
            faults.append(f"{described(control)} {_name(control)!r} is out of the keyboard's reach")
        elif _keeps_tab(control):
            faults.append(f"{described(control)} {_name(control)!r} does not let Tab leave it")
    return faults


def _controls(root):
    return [x for x in visible_widgets(root) if _is_control(x)]


def _is_control(widget):
    """A control is one of Qt's, or a widget of ours that takes the focus or handles a click."""
    if is_ours(widget) and not isinstance(widget, QHeaderView):
        own = (vars(kind) for kind in type(widget).__mro__ if kind.__module__.startswith("ui."))
        handlers = {"mousePressEvent", "mouseReleaseEvent"}
        is_clicked = any(handlers & names.keys() for names in (vars(type(widget)), *own))
        return isinstance(widget, _CONTROLS) or is_clicked or _takes_tab(widget)
    is_part = any(isinstance(x, _COMPOUND) for x in ancestors(widget))
    return isinstance(widget, _CONTROLS) and not is_part


def _text(control):
    return control.text() if isinstance(control, QAbstractButton) else ""


def _name(control):
    return control.accessibleName() or _text(control)


def _takes_tab(widget):
    return bool(widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value)


def _is_reachable(control):
    if _takes_tab(control) or control.property(KEYS_PROPERTY):
        return True
    if isinstance(control, QAbstractButton):
        # Tab stops at one button of a group, and the arrow keys go to the others.
        group = control.group().buttons() if control.group() else []
        return not control.shortcut().isEmpty() or any(map(_takes_tab, group))
    return control.focusProxy() is not None and _takes_tab(control.focusProxy())


def _keeps_tab(control):
    if isinstance(control, QPlainTextEdit | QTextEdit):
        return not (control.isReadOnly() or control.tabChangesFocus())
    return isinstance(control, QAbstractItemView) and control.tabKeyNavigation()
