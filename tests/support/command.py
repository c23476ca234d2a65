"""Running the command: in the test's process, or in one of its own. The Prefect server is a real one."""

import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from flows.cli.entry import execute
from flows.server import environment
from tests.support.places import ROOT

COMMAND = [sys.executable, "-P", "-m", "flows.cli"]  # -P: like `timetable`, not from the working folder
WORK = ("--moves", 20_000, "--candidates", 2, "--workers", 2)  # quick, and the same every time

uses_prefect = [pytest.mark.usefixtures("prefect_server"), pytest.mark.xdist_group("prefect")]


@dataclass
class Reply:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """A whole server, with schedules and a password, as `serve` starts one. It ends with the tests."""
    assert "prefect" not in sys.modules, "import Prefect inside tests: it reads its settings only once"
    os.environ.pop("PREFECT_API_URL", None)
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect"))
    os.environ["PREFECT_SERVER_API_AUTH_STRING"] = "office:open-sesame"
    return environment.connect(free_port())


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder. `status` is the exit status that it must give."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TIMETABLE_DB", "")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def call(*arguments, status=0):
        reply = Reply(execute([str(argument) for argument in arguments]), *capsys.readouterr())
        assert reply.status == status, reply
        assert "Traceback" not in reply.out + reply.err
        return reply

    return call


@pytest.fixture
def office(cli):
    """The folder of a small term's tables."""
    cli("init", "office")
    return Path("office").absolute()


@pytest.fixture
def proxies():
    """Proxy variables, for a port that is ours and takes no connection."""
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        yield {
            "ALL_PROXY": f"socks5://{address}",
            "http_proxy": f"http://{address}",
            "HTTPS_PROXY": f"socks4://{address}",
            "no_proxy": "",
            "NO_PROXY": "",
        }


def shadow_modules(folder):
    """Scripts of the user's own that are named like modules of ours, of a library's and of Python's."""
    for name in ("pipeline", "flows", "prefect", "numpy", "aiosqlite", "pickle"):
        (folder / f"{name}.py").write_text(f"raise SystemExit('{name}.py of the working folder was run')")


def without_server():
    """The environment in which a command starts a Prefect server of its own."""
    return {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}


def add_rows(path, *rows):
    with path.open("a", encoding="utf-8") as table:
        table.writelines(f"{row}\n" for row in rows)


def make_impossible(office):
    add_rows(office / "unavailable.csv", "teacher,Teacher C,,,,Sabbatical")


def write_tables(folder, **tables):
    folder.mkdir()
    for name, rows in tables.items():
        add_rows(folder / f"{name}.csv", *rows)
    return folder


def overlook_proofs(patch):
    """The checks before the search find nothing, as on a term too large for them to settle."""
    patch.setattr("pipeline.orchestration.diagnosis.check", lambda matrices: [])


@pytest.fixture
def ring(tmp_path, monkeypatch):
    """Five streams in an odd ring, in two periods: impossible, though no count shows it."""
    overlook_proofs(monkeypatch)
    return write_tables(
        tmp_path / "ring",
        term=["name,days", "Ring,Mon"],
        periods=["period", 1, 2],
        teachers=["teacher"],
        groups=["group", *(f"G{i}" for i in range(5))],
        rooms=["room"],
        assignments=[
            "assignment,per_week,groups,rooms",
            *(f"S{i},1,G{i};G{(i + 1) % 5},none" for i in range(5)),
        ],
    )


def exported(cli, run):
    cli("export", "--run", run, "-o", f"{run}.csv")
    return Path(f"{run}.csv").read_text(encoding="utf-8-sig")


def spawn(*arguments, **options):
    arguments = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def finish(process):
    try:
        out, err = process.communicate(timeout=400)
    finally:
        process.kill()
    return Reply(process.returncode, out, err)


def eventually(condition):
    """The first true value of `condition`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.2)
    return value
