"""The journal's tables. A change here needs a migration in `migrations/versions`."""

from pathlib import Path

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    inspect,
    text,
)

from gateways.api.errors import UserError

# The current format, which is the revision of the newest migration.
HEAD = "0007"

metadata = MetaData()

# One row, whose `charter` is the `MarketConfig` as JSON.
market = Table(
    "market",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("charter", LargeBinary, nullable=False),
)

# One row for the original market, and one for each rewind. The newest branch is the one in use.
branches = Table(
    "branches",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("now", BigInteger, nullable=False),
    # The step that started today.
    Column("day_from", BigInteger, nullable=False),
    # No step after this one has been pruned.
    Column("whole_from", BigInteger, nullable=False),
    # A branch shares its parent's steps up to `forked_at`.
    Column("parent", Integer),
    Column("forked_at", BigInteger, nullable=False, server_default="0"),
)

# The rewind points: one for each minute of today, and the bookmarks, which have a name and stay.
marks = Table(
    "marks",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("branch", Integer, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("at", BigInteger, nullable=False),
    Column("day_from", BigInteger, nullable=False),
    Column("agents", LargeBinary, nullable=False),
    Column("name", Text),
)

# Each command with its events, and the `RULES_VERSION` that produced them.
steps = Table(
    "steps",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("rules", Integer, nullable=False),
    Column("weight", Integer, nullable=False),
    Column("command", LargeBinary, nullable=False),
    Column("events", LargeBinary, nullable=False),
)

# The crowd's steps, compressed, in place of their rows in `steps`. See `blocks.py`.
blocks = Table(
    "blocks",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("last_seq", BigInteger, primary_key=True),
    Column("first_seq", BigInteger, nullable=False),
    Column("step_count", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# The engine's state after step `seq`. See `snapshots.py`.
snapshots = Table(
    "snapshots",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("starts_day", Boolean, nullable=False),
    Column("format", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# The step that started each day. A `day` is an ISO date, here and in `summaries`.
days = Table(
    "days",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("day", Text, primary_key=True),
)

# What the read models keep of each day, which step `seq` ended. It is never pruned.
summaries = Table(
    "summaries",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("day", Text, primary_key=True),
    Column("branch", Integer, primary_key=True),
    Column("seq", BigInteger, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# The audit trail, which spans all branches and is never pruned.
audit = Table(
    "audit",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("entry", LargeBinary, nullable=False),
)

# The latest value of each `Record` of the gateways and the agents.
records = Table(
    "records",
    metadata,
    Column("space", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)


# Changes to `records` and to the newest branch's clock that are not merged yet. See `recent.py`.
recent = Table(
    "recent",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("now", BigInteger, nullable=False),
    Column("changes", LargeBinary, nullable=False),
)


def revision_of(connection: Connection) -> str | None:
    """Return the file's format, or None if it has none. Raise UserError for an unknown one."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision > HEAD:
        raise UserError("This market was saved by a newer Sandown. Upgrade to open it.")
    if revision is not None and revision not in (f"{n:04}" for n in range(1, int(HEAD) + 1)):
        raise UserError(f"This market's file is damaged: no Sandown has the format {revision!r}.")
    return revision


def create(connection: Connection) -> None:
    """Create the current tables directly, as the migrations would leave them."""
    metadata.create_all(connection)
    connection.execute(text("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)"))
    connection.execute(text("INSERT INTO alembic_version VALUES (:head)"), {"head": HEAD})


def migrate(connection: Connection) -> None:
    """Upgrade the tables to `HEAD`. Alembic is slow to import, so it is loaded only if needed."""
    if revision_of(connection) == HEAD:
        return
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    scripts = str(Path(__file__).with_name("migrations"))
    settings.set_main_option("script_location", scripts.replace("%", "%%"))
    command.upgrade(settings, "head")
