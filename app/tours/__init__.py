"""Tours: lesson files that play themselves, in chapters, for a presenter or a passer-by.

Start with `run.py`, which plays one market of a tour on market time alone. That is why going to a
chapter gives the same market as playing up to it. `chapters` divides a file, and `library` finds
the files. `session` gives a run its wall clock and desks, and `service` moves the window between
sessions, which `prepared_runs` makes quick. `taken_market` puts a tour's market behind real
endpoints. `checking` plays a tour with no window.
"""
