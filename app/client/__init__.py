"""Client programs for a running venue, and the files with which to connect another.

`kit` makes a login's QuickFIX settings. `terminal` is `sandown client`, which uses `orders`,
`wording`, `initiator` and `control`. `feeds` starts the reference handler in `feed_handler`.
"""
