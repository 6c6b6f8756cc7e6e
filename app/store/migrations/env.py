"""Alembic's entry point, which runs the migrations on the connection from `schema.migrate`."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
