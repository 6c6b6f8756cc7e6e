"""Reads the instrument lists that users bring. `docs/lists.md` has the rules.

Start with `instruments.py`. A file goes through `sheets` (its cells), `layout` (its headings, rows
and number formats), `prices` (their unit), `rows` (instruments and their faults),
`underlyings` and `messages`. `words` has every heading and name that is recognised.

A list in Sandown's *own form* has Sandown's five headings, and is taken at its word. Any other is a
*published list*, and is read more forgivingly.
"""
