"""Marks a round of a case from its journal. Start with `scheme.py`, and then `scoring.py`."""
