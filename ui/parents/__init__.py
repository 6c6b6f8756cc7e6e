"""Client orders, which the engine calls parents: entering them, working them and following them.

Start at `panel`, the blotter's tab. `commands` has what the user can do to a client order, and
`banner` says which one the ticket and the ladder are working. The review is in `ui.review`.
"""
