"""Actions, sessions and stops in words that the audit trail and the desks share."""
