"""The review of a parent order: its window, and the PDF and CSV files that it saves.

Start with `window`, whose `open_review` is the way in. `formats` words a cost for any panel.
"""
