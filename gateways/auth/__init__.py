"""Logins and passwords, which every gateway shares."""
