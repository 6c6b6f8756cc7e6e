"""Adds rewinding: each branch's parent and fork, and the table `marks` for rewind points."""

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, LargeBinary, Text

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("branches", Column("parent", Integer))
    op.add_column("branches", Column("forked_at", BigInteger, nullable=False, server_default="0"))
    op.create_table(
        "marks",
        Column("id", Integer, primary_key=True),
        Column("branch", Integer, nullable=False),
        Column("seq", BigInteger, nullable=False),
        Column("at", BigInteger, nullable=False),
        Column("day_from", BigInteger, nullable=False),
        Column("agents", LargeBinary, nullable=False),
        Column("name", Text),
    )
