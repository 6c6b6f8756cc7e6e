"""The first schema."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Integer, LargeBinary, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "market",
        Column("id", Integer, primary_key=True),
        Column("charter", LargeBinary, nullable=False),
    )
    op.create_table(
        "branches",
        Column("branch", Integer, primary_key=True),
        Column("now", BigInteger, nullable=False),
        Column("day_from", BigInteger, nullable=False),
        Column("whole_from", BigInteger, nullable=False),
    )
    op.create_table(
        "steps",
        Column("branch", Integer, primary_key=True),
        Column("seq", BigInteger, primary_key=True),
        Column("rules", Integer, nullable=False),
        Column("weight", Integer, nullable=False),
        Column("command", LargeBinary, nullable=False),
        Column("events", LargeBinary, nullable=False),
    )
    op.create_table(
        "snapshots",
        Column("branch", Integer, primary_key=True),
        Column("seq", BigInteger, primary_key=True),
        Column("starts_day", Boolean, nullable=False),
        Column("format", Integer, nullable=False),
        Column("data", LargeBinary, nullable=False),
    )
    op.create_table(
        "records",
        Column("space", Text, primary_key=True),
        Column("key", Text, primary_key=True),
        Column("data", LargeBinary, nullable=False),
    )
    op.create_table(
        "audit",
        Column("id", Integer, primary_key=True),
        Column("entry", LargeBinary, nullable=False),
    )
