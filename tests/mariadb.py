"""A throwaway MariaDB server on loopback, with its files in a folder of the caller's."""

import getpass
import os
import shutil
import socket
import subprocess
import time
from itertools import count
from pathlib import Path
from typing import Any

import pymysql

_PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/libexec"])
SERVER, INSTALLER = (shutil.which(name, path=_PATH) or "" for name in ("mariadbd", "mariadb-install-db"))
PASSWORD = "not-for-any-log"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class MariaDB:
    def __init__(self, folder: Path, *options: str) -> None:
        self.folder, self.port, self._numbers = folder, free_port(), count(1)
        self._options = ["--no-defaults", f"--datadir={folder / 'data'}", "--innodb-log-file-size=32M"]
        self._options += options
        if os.geteuid() == 0:
            self._options.append(f"--user={getpass.getuser()}")
        install = [INSTALLER, *self._options, "--auth-root-authentication-method=normal", "--skip-test-db"]
        subprocess.run(install, check=True, capture_output=True)
        self.start()
        self.execute(f"CREATE USER planner@'127.0.0.1' IDENTIFIED BY '{PASSWORD}'")

    def start(self) -> None:
        self.process = subprocess.Popen(
            [
                SERVER,
                *self._options,
                "--bind-address=127.0.0.1",
                f"--port={self.port}",
                "--socket=socket",
                f"--log-error={self.folder / 'log'}",
                "--skip-name-resolve",
            ],
            stderr=subprocess.DEVNULL,
        )
        while self.process.poll() is None:
            try:
                self.execute("SELECT 1")
            except pymysql.OperationalError:
                time.sleep(0.1)
            else:
                return
        raise RuntimeError((self.folder / "log").read_text())

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def execute(self, *statements: str) -> Any:
        """The rows of the last."""
        with pymysql.connect(
            host="127.0.0.1", port=self.port, user="root", autocommit=True, ssl_disabled=True
        ) as connection:
            cursor = connection.cursor()
            for statement in statements:
                cursor.execute(statement)
            return cursor.fetchall()

    def new_database(self, *statements: str) -> str:
        """Its URL. It has the defaults that bite: latin1, and a collation that ignores case."""
        name = f"plant{next(self._numbers)}"
        self.execute(
            f"CREATE DATABASE {name} CHARACTER SET latin1",
            f"GRANT ALL ON {name}.* TO planner@'127.0.0.1'",
            f"USE {name}",
            *statements,
        )
        return f"mysql://planner:{PASSWORD}@127.0.0.1:{self.port}/{name}"
