"""The manual inside the window, and the glossary's meanings on hover.

`pages.py` reads the Markdown files of `docs`, and everything else is made from those pages. Start
at `manual.py` for the panel that shows them, and at `explainer.py` for the hover text.
"""
