"""The gradebook's window and its PDFs. Start with `window.py`, which `opening.py` opens."""
