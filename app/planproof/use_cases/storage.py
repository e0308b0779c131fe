"""Where plants and runs are kept. It is always reached through the gRPC service."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from planproof_client.connection import Connection, Credentials
from planproof_schema.errors import InputError
from planproof_schema.wire.credentials import from_environment


@dataclass(frozen=True)
class Storage:
    """A running server, or else a database to serve inside this process."""

    db: str | None = field(repr=False)
    server: str | None
    is_default: bool = False
    """The database is `plant.db` in the output folder, and so belongs to that folder's runs alone."""

    @classmethod
    def choose(cls, db: str | os.PathLike[str] | None, server: str | None, out: Path) -> "Storage":
        """An argument beats the environment, which beats the default."""
        if db and server:
            raise InputError("name a database (--db) or a service (--server), not both")
        if not db and not server:
            db, server = from_environment("PLANPROOF_DB"), os.environ.get("PLANPROOF_SERVER")
        if server:
            return cls(None, server)
        return cls(os.fspath(db or out / "plant.db"), None, is_default=not db)

    @contextmanager
    def connect(self, *, create: bool = False) -> Iterator[Connection]:
        with self.reach(create=create) as reached, closing(Connection(*reached)) as connection:
            yield connection

    @contextmanager
    def reach(self, *, create: bool = False) -> Iterator[tuple[str, Credentials]]:
        """Its address. Unless `create` is set, a database file that is not there is taken for a mistake."""
        if self.server:
            yield self.server, Credentials.from_environment()
            return
        from planproof_server.hosting import embedded  # A remote client needs no SQLAlchemy.

        if self.is_new() and not create:
            raise InputError(
                f"there is no database at {self.db}; load an export first, or name one with --db"
            )
        with embedded(str(self.db)) as (address, token):
            yield address, Credentials(token)

    def is_new(self) -> bool:
        """Whether the database is a file that does not exist yet."""
        if self.db is None:
            return False
        from planproof_schema.database.engines import parse_url

        url = parse_url(self.db)
        return url.drivername == "sqlite" and not Path(str(url.database)).exists()
