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

HEAD = "0004"

metadata = MetaData()

market = Table(
    "market",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("charter", LargeBinary, nullable=False),
)

branches = Table(
    "branches",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("now", BigInteger, nullable=False),
    # The step that started today.
    Column("day_from", BigInteger, nullable=False),
    # No step after this one has been pruned.
    Column("whole_from", BigInteger, nullable=False),
    # It has its parent's steps up to `forked_at`. The newest branch is the one in use.
    Column("parent", Integer),
    Column("forked_at", BigInteger, nullable=False, server_default="0"),
)
# Each of today's minutes has one. Those with a name are bookmarks, and last.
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

snapshots = Table(
    "snapshots",
    metadata,
    Column("branch", Integer, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("starts_day", Boolean, nullable=False),
    Column("format", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# It has no branch, and is never pruned.
audit = Table(
    "audit",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("entry", LargeBinary, nullable=False),
)

records = Table(
    "records",
    metadata,
    Column("space", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)


# Changes to `records`, and the clock of the newest branch, that are still to be filed there.
recent = Table(
    "recent",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("now", BigInteger, nullable=False),
    Column("changes", LargeBinary, nullable=False),
)


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision > HEAD:
        raise UserError("This market was saved by a newer Sandown. Upgrade to open it.")
    if revision is not None and revision not in (f"{n:04}" for n in range(1, int(HEAD) + 1)):
        raise UserError(f"This market's file is damaged: no Sandown has the format {revision!r}.")
    return revision


def create(connection: Connection) -> None:
    """As the migrations would leave it."""
    metadata.create_all(connection)
    connection.execute(text("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)"))
    connection.execute(text("INSERT INTO alembic_version VALUES (:head)"), {"head": HEAD})


def migrate(connection: Connection) -> None:
    """Alembic takes a while to import, so a journal that is up to date does without it."""
    if revision_of(connection) == HEAD:
        return
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    scripts = str(Path(__file__).with_name("migrations"))
    settings.set_main_option("script_location", scripts.replace("%", "%%"))
    command.upgrade(settings, "head")
