"""The venue's side of the `Desk` protocols, through which the workstation sees and uses a market.

Start with `local`, which has the trader's desk and Market Operations' desk. `visibility` filters
events for a trader, `look_up` searches an earlier day, and `seated` restricts the Operations desk
for a trainee in a class. `in_round` restricts a seat's desks further, in a round of a case.
"""
