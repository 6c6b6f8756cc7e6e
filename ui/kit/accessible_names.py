"""Gives controls the names that screen readers announce, from the words that stand beside them."""

from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QFormLayout,
    QLabel,
    QLayout,
    QPlainTextEdit,
    QTableView,
    QWidget,
)

from ui.kit.widgets import set_role

_SELF_NAMED = QAbstractButton, QLabel
"""A screen reader announces the text of these, which a name would replace."""


def name_views(holder: QWidget, title: str) -> None:
    """Names each unnamed table or long text in a panel or a dialog after its title."""
    for view in holder.findChildren(QAbstractScrollArea):
        if isinstance(view, QTableView | QPlainTextEdit) and not view.accessibleName():
            view.setAccessibleName(title)


def label_fields(holder: QWidget) -> None:
    """Names each unnamed field in a holder's forms after its row's label, and mutes the label."""
    for form in holder.findChildren(QFormLayout):
        for number in range(form.rowCount()):
            item = form.itemAt(number, QFormLayout.ItemRole.LabelRole)
            field = form.itemAt(number, QFormLayout.ItemRole.FieldRole)
            if not (item and field and isinstance(label := item.widget(), QLabel)):
                continue
            inner = field.layout()
            first = _first_widget(inner) if inner else field.widget()
            if first and not (first.accessibleName() or isinstance(first, _SELF_NAMED)):
                first.setAccessibleName(label.text())
            if not label.property("role"):
                set_role(label, "muted")


def title_around(widget: QWidget) -> str:
    """Returns the title of the nearest dock or window that holds a widget."""
    parent = widget.parentWidget()
    return widget.windowTitle() or (title_around(parent) if parent else "")


def _first_widget(layout: QLayout) -> QWidget | None:
    item = layout.itemAt(0)
    return item.widget() if item else None
