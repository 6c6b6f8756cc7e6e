"""The theme, and the widgets that every panel and dialog is built from.

Start at `widgets.py` for labels, buttons and layouts, and at `docks.py` for a desk's page and its
panels. `dialogs.py` has plain forms, and `confirmation.py` forms that preview a request.

Two words are used throughout. A *tone* is the name of a colour in `resources/theme/colours.toml`,
such as "muted" or "down". A *role* is the name of a style in `resources/theme/style.qss`, such as
"caption" or "quiet".
"""
