"""The rules for the actions of Market Operations and of the instructor.

Each action in `engine.model.actions` has one rule here, marked `@rule_for(TheAction)`. A rule
raises `RefusedError` if the action cannot be done, and otherwise records events. Start with
`halts`. `scopes` finds the instruments that an action names, and `audit` writes the audit trail.
"""
