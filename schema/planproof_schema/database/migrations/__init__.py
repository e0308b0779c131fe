"""Alembic migrations: one file in `versions/` for each format of the database."""
