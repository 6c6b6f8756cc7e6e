"""The tables of `gradebook.sqlite`."""

import hashlib

from sqlalchemy import Boolean, Column, Integer, LargeBinary, MetaData, Table, Text

FORMAT = 1
metadata = MetaData()

trainees = Table(
    "trainees",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    sqlite_autoincrement=True,
)
names = Table(
    "names",
    metadata,
    Column("class_number", Integer, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("trainee", Integer, index=True),
)
"""Whose each seat of a class is, and under `NO_CLASS` whose each name is.

A deleted trainee's seat stays with no trainee, so that the class's file does not enrol it again.
"""
classes = Table(
    "classes",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("day", Text, nullable=False),
)
class_keys = Table(
    "class_keys",
    metadata,
    Column("key", Text, primary_key=True),
    Column("class_number", Integer, nullable=False),
)
grades = Table(
    "grades",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("source", Text, nullable=False, unique=True),
    Column("trainee", Integer, nullable=False, index=True),
    Column("class_number", Integer, nullable=False),
    Column("round", Text, index=True),
    Column("grade", LargeBinary, nullable=False),
    sqlite_autoincrement=True,
)
attempts = Table(
    "attempts",
    metadata,
    Column("grade", Integer, primary_key=True),
    Column("attempt", LargeBinary, nullable=False),
)
rounds = Table(
    "rounds",
    metadata,
    Column("key", Text, primary_key=True),
    Column("class_number", Integer, nullable=False),
    Column("result", LargeBinary, nullable=False),
)
deleted = Table(
    "deleted",
    metadata,
    Column("source", Text, primary_key=True),
    Column("scored", Boolean, nullable=False),
)
"""The sources of deleted grades."""
imported = Table("imported", metadata, Column("key", Text, primary_key=True))
"""The files that have been brought in whole, each by its name, size and time of change."""


def key_of(*parts: object) -> str:
    """Returns a digest that identifies the parts, and gives away no name or join code."""
    return hashlib.sha256(ascii([str(part) for part in parts]).encode()).hexdigest()[:32]
