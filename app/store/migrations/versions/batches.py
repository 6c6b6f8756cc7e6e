"""Adds the table `recent` for small commits, and stores a FIX login's messages in batches."""

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, LargeBinary

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "recent",
        Column("id", Integer, primary_key=True),
        Column("now", BigInteger, nullable=False),
        Column("changes", LargeBinary, nullable=False),
    )
    op.execute(
        """UPDATE records SET data = CAST('[[' || key || ',' || CAST(data AS TEXT) || ']]' AS BLOB)
        WHERE (space GLOB '* sent' OR space GLOB '* held') AND key != 'numbers'"""
    )
