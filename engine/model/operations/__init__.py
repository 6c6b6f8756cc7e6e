"""The values that the actions of Market Operations and of the instructor carry.

There is one module for each subject: halt reasons, news, markers, logins, feed faults and the
instructor's controls. The actions themselves are in `engine.model.actions`.
"""
