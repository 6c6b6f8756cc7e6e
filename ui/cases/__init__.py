"""A case as a trainee sees it, and the form that copies one.

Start at `task_panel.py`, which shows a seat's task, and `banner.py`, which follows the round.
"""
