"""Logins and passwords, which every gateway shares.

`logins` defines a login, and `directory` holds and stores a market's logins. Start at
`authenticator`, which checks a logon against them and against the policy in `passwords`.
"""
