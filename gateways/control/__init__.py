"""The control API: JSON over HTTP, for scripts and tests. `docs/control.md` is its reference.

Start with `api`, which has the routes. `views` turns the market into the JSON of the replies.
`bodies` and the `*_actions` modules define the JSON that can be posted. The `parent_*` modules do
all three for parent orders.
"""
