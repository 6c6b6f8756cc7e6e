"""The gradebook: every trainee's grades in lessons and cases, kept across classes.

Start with `store.py`. Whatever is added arrives as a `Submission`, from `submissions.py`, and
`recording.py` writes it. `app/classroom/grades.py` makes the submissions of a class.
"""
