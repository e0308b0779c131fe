"""Databases in the present format. The migrations build one of each kind, and the tests get copies."""

import shutil
from pathlib import Path

from planproof_schema.database.connection import Database


class SQLiteTemplate:
    def __init__(self, path):
        self._path = path
        Database(str(path)).close()

    def copy_to(self, path):
        """Returns the copy's URL."""
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        return f"sqlite:///{shutil.copyfile(self._path, path)}"


class MariaDBTemplate:
    def __init__(self, server):
        self._server = server
        Database(url := server.new_database()).close()
        name = url.rpartition("/")[2]
        tables = [table for (table,) in server.execute(f"SHOW TABLES FROM {name}")]
        self._statements = [
            *(server.execute(f"SHOW CREATE TABLE {name}.`{table}`")[0][1] for table in tables),
            f"INSERT INTO alembic_version SELECT * FROM {name}.alembic_version",
        ]

    def copy(self):
        """Returns the copy's URL."""
        return self._server.new_database(*self._statements)
