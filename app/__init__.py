"""The application: everything that joins the engine, the gateways and the window into a program.

Start at `venue/venue.py`, which runs a market. `runtime` adds the gateways to a venue, and `host`
holds the data folder and the ports. `store` is the journal, `setup` reads the user's files, and
`cli` and `window` are the ways to start the program. `crowd`, `training` and `classroom` simulate
the other members and teach, and `client` holds the reference clients.
"""

import gc

# Collect garbage rarely. A market makes many objects and almost no reference cycles.
gc.set_threshold(20_000, 20, 50)
