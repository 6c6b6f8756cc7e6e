"""The Training desk, the coach panel of a running lesson, and the trainee's handout.

Start at `desk.py`. During a lesson, `ui/shell/guide.py` drives `coach.py` and `highlight.py`.
"""
