"""The Alembic migrations of a market's file. `versions` holds one script for each format."""
