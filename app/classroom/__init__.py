"""Hosting a class, and joining one from another computer.

On the host, start at `hosting`, which opens and ends the class. `classroom` admits seats and gives
them desks, `roster` is what is saved, and `standings` works out each seat's figures.
`instructor_service` and `trainee_service` answer the two sides. `rounds` runs the class's cases,
and `grades` passes every result to the gradebook. On a seat's computer, `seat_client` runs the
class's lessons, whose files travel as `bundles`, and reports on them within `lesson_reports`.
"""
