"""The file has a stamp that pairs it with its log, and stored values have new optional fields.

No table changes. The new revision makes an older Sandown refuse the file.
"""

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    """Every new field has a default, so the stored rows are read as they are."""
