"""The read models of an incident's report and of the handover.

Start at `gather.py`. It reads a day's events once into a `DayReading` (`reading.py`), from which
`timeline.py` and `summary.py` choose and word what is told. `handover.py` stands alone.
"""
