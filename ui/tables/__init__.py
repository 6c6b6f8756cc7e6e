"""Sortable, filterable tables whose rows keep their places while the pointer is over them.

Start at `columns`, which says what a table shows of each row. `model` keeps the rows in order,
`table` is the widget, `cells` paints it, and `export` saves or copies it. A tone, here and on the
desks, is the name of a colour in the theme.
"""
