"""Gives controls the names that screen readers announce, from the words that stand beside them."""

from PySide6.QtWidgets import QAbstractButton, QFormLayout, QLabel, QLayout, QTableView, QWidget

_SELF_NAMED = QAbstractButton, QLabel
"""A screen reader announces the text of these, which a name would replace."""


def name_tables(holder: QWidget, title: str) -> None:
    """Names each unnamed table in a panel or a dialog after its title."""
    for table in holder.findChildren(QTableView):
        if not table.accessibleName():
            table.setAccessibleName(title)


def name_fields(holder: QWidget) -> None:
    """Names each unnamed field in the forms of a panel or a dialog after its row's label."""
    for form in holder.findChildren(QFormLayout):
        for number in range(form.rowCount()):
            label = form.itemAt(number, QFormLayout.ItemRole.LabelRole)
            field = form.itemAt(number, QFormLayout.ItemRole.FieldRole)
            if label and field and isinstance(words := label.widget(), QLabel):
                inner = field.layout()
                first = _first_widget(inner) if inner else field.widget()
                if first and not (first.accessibleName() or isinstance(first, _SELF_NAMED)):
                    first.setAccessibleName(words.text())


def _first_widget(layout: QLayout) -> QWidget | None:
    item = layout.itemAt(0)
    return item.widget() if item else None
