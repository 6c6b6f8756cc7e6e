"""Stored steps and snapshots may hold changed tolerances, and a journal may be a case's round.

No table changes. The new revision makes an older Sandown refuse the file.
"""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    """Every new field has a default, so the stored rows are read as they are."""
