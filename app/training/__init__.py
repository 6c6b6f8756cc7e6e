"""Lessons: reading their files, running and scoring them, and keeping the learners' results.

Start with `lesson.py`, which has the shape of a lesson file. Then:

- Reading: `reading` loads a file, `validation` refuses a wrong one, and `lint` finds warnings.
- Formulas: `formulas` evaluates them, and `tables` and `columns` give the rows that they search.
- Running: `script` makes the market and sends its actions, `run` takes the learner through the
  steps, `answers` marks typed answers, and `scoring` scores the finished run.
- The window: `lesson_service` starts a `lesson_session`, which gives a run its clock and desks.
- `sandown lesson check`: `checking` plays a lesson with the `auto_player`.

A *place* is a path of keys in a lesson file, such as `steps[2].until`. Every error names one.
"""
