"""The account that a form suggests for a client."""


def first_client_account(own_account: str) -> str:
    """Return the account that is numbered next after a firm's own."""
    return f"{(int(own_account) + 1) % 10**8:08}"
