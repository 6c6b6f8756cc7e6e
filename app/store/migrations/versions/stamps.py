"""A stamp pairs the file with its write-ahead log, and stored values have new optional fields.

No table changes. The new revision makes an older Sandown refuse the file. `app/store/wal.py`
explains the stamp.
"""

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    """Every new field has a default, so the stored rows are read as they are."""
