"""The alerts on the Operations desk.

Start at `panel.py`, the queue, whose rows `groups.py` folds and orders. `detail.py` shows what is
selected there, with the evidence and notes of `sheets.py`, and `finding.py` closes it.
"""
