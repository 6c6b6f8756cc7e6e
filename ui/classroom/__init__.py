"""The Class desks, and the dialogs that host and join a class.

Start at `desk.py` for the instructor's desk, and at `seat.py` for a trainee's. A *seat* is one
trainee's place in the class. `manager.py` has the protocols that `app` implements.
"""
