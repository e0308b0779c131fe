"""What can be tried of `docker/` and of the Node example without a container engine."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import yaml

import planproof
from tests.certificates import write_certificate
from tests.commands import COMMAND, fresh_command
from tests.conftest import missing
from tests.mariadb import free_port
from tests.processes import listening, program, server_process

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker" / "compose.yaml"


def test_the_compose_file_fits_its_schema_and_holds_no_secret():
    subprocess.run(
        [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "compose-spec", COMPOSE], check=True
    )
    for service in yaml.safe_load(COMPOSE.read_text())["services"].values():
        variables = service["environment"]
        assert [name for name in variables if re.search("(?<!RANDOM_ROOT_)(PASSWORD|TOKEN|DB)$", name)] == []
        assert set(re.findall(r"/run/secrets/(\w+)", str(variables))) == set(service["secrets"])


def test_the_services_commands_work_together(mariadb, export, tmp_path):
    """Paths lead into a folder of the test's, every address to loopback, and `mysql` to MariaDB."""
    subprocess.run([ROOT / "docker" / "make-secrets.sh", "plant.example.com", "secrets"], check=True)
    Path("secrets/db_url").write_text(mariadb.new_database())
    places = {
        "/run/secrets": tmp_path / "secrets",
        "/etc/planproof": tmp_path,
        "/export": export,
        "/results": tmp_path / "results",
        "0.0.0.0": "127.0.0.1",
        "50551": free_port(),
        "8055": free_port(),
    }

    def here(path):
        text = path.read_text().replace("server:50551", "localhost:50551")
        return re.sub("|".join(map(re.escape, places)), lambda found: str(places[found[0]]), text)

    Path("nightly.toml").write_text(here(COMPOSE.with_name("nightly.toml")))
    services = yaml.safe_load(here(COMPOSE))["services"]
    with ExitStack() as stack:
        for service in (services["server"], services["web"]):
            stack.enter_context(listening(program(*COMMAND, *service["command"], **service["environment"])))
            _, checker, *arguments = service["healthcheck"]["test"]
            checker = {"planproof": COMMAND, "python": [sys.executable]}[checker]
            subprocess.run(
                [*checker, *arguments],
                env=os.environ | service["environment"] | {"no_proxy": "*"},
                check=True,
            )
        fresh_command(*services["nightly"]["command"], **services["nightly"]["environment"])
    assert "1 will be late" in Path("results/report.html").read_text()


def test_a_client_in_node_needs_only_the_proto(request, export, tmp_path):
    modules = ROOT / ".venv" / "node_modules"
    if not (shutil.which("node") and modules.is_dir()):
        missing(request, "Node with grpc-js, which `.ci/run` sets up,")
    planproof.load(export, db="plant.db")
    certificate, key = write_certificate(tmp_path, "server")
    variables = {
        "PLANPROOF_READ_TOKEN": "for-reading",
        "PLANPROOF_TLS_CA": str(certificate),
        "NODE_PATH": str(modules),
    }
    with server_process("plant.db", "--tls-cert", certificate, "--tls-key", key, **variables) as server:
        sql = (
            "SELECT order_number, NULLIF(quantity, 4) AS few, stop_date, done_quantity FROM orders ORDER BY 1"
        )
        address = server.address.replace("127.0.0.1", "localhost")
        arguments = [
            ROOT / "docs/node/query.js",
            ROOT / "schema/planproof_schema/v1/planproof.proto",
            address,
            sql,
        ]
        printed = subprocess.check_output(
            ["node", *arguments], env=os.environ | variables | {"no_proxy": "localhost"}, timeout=60
        )
    assert [list(json.loads(line).values()) for line in printed.splitlines()] == [
        ["A", None, "2027-02-01T02:00:00", None],
        ["B", 2, "2027-02-01T01:30:00", None],
    ]
