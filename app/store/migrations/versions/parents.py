"""Stored steps and snapshots may hold parent orders, and positions by account.

No table changes. The new revision makes an older Sandown refuse the file.
"""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Every new field has a default, so the stored rows are read as they are."""
