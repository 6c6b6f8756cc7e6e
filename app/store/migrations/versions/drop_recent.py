"""Applies the changes that wait in the table `recent`, and drops that table.

In formats 0003 and 0004 a small commit added one row to `recent`, with the clock and its changes
to `records`. A market that was killed may still have such rows.
"""

import msgspec
from alembic import op

revision = "0005"
down_revision = "0004"

_Change = tuple[str, str, bytes | None]
"""A record's space, key and data. Data of None deletes the record."""


def upgrade() -> None:
    execute = op.get_bind().exec_driver_sql
    for now, changes in execute("SELECT now, changes FROM recent ORDER BY id").all():
        for space, key, data in msgspec.msgpack.decode(changes, type=list[_Change]):
            if data is None:
                execute("DELETE FROM records WHERE space = ? AND key = ?", (space, key))
            else:
                execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", (space, key, data))
        execute(
            "UPDATE branches SET now = ? WHERE branch = (SELECT max(branch) FROM branches)", (now,)
        )
    op.drop_table("recent")
