"""The Operations desk, on which Market Operations watches and controls the whole market.

Start at `desk`, which lays out the panels. Every panel reads the `OperationsView` in `view`, and
sends its actions through it. `action_dialog` has the base of the dialogs that preview an action
before it is sent.
"""
