"""Adds the tables `blocks`, `days` and `summaries`. Stored values have new classes and fields."""

import json

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, LargeBinary, Text, insert, text

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "blocks",
        Column("branch", Integer, primary_key=True),
        Column("last_seq", BigInteger, primary_key=True),
        Column("first_seq", BigInteger, nullable=False),
        Column("step_count", Integer, nullable=False),
        Column("data", LargeBinary, nullable=False),
    )
    days = op.create_table(
        "days",
        Column("branch", Integer, primary_key=True),
        Column("seq", BigInteger, primary_key=True),
        Column("day", Text, primary_key=True),
    )
    op.create_table(
        "summaries",
        Column("kind", Text, primary_key=True),
        Column("key", Text, primary_key=True),
        Column("day", Text, primary_key=True),
        Column("branch", Integer, primary_key=True),
        Column("seq", BigInteger, nullable=False),
        Column("data", LargeBinary, nullable=False),
    )
    db = op.get_bind()
    starts = text(
        """SELECT branch, seq, events FROM steps
        WHERE weight = 2 AND instr(events, CAST('["DayStarted",' AS BLOB))"""
    )
    for branch, seq, events in db.execute(starts).all():
        for tag, *fields in json.loads(events):
            if tag == "DayStarted":
                db.execute(insert(days).values(branch=branch, seq=seq, day=fields[1]))
