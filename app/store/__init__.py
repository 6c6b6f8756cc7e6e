"""Where markets are kept: the data folder, and each market's journal in an SQLite file.

Start at `journal.py`, and see `schema.py` for the tables. `blocks.py` and `snapshots.py` keep the
file small. `past.py` and `summaries.py` read earlier days, and `replayer.py` answers queries about
them through `step_finder.py`. `lineage.py` and `rewind_points.py` hold the branches that rewinds
make. `market_file.py`, `wal.py` and `checkpoints.py` keep a file safe through a crash. `copies.py`,
`exports.py` and `verify.py` serve the commands that read one.
"""
