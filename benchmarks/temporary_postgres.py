"""A server of the system's PostgreSQL, for one benchmark or one run of the tests."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any, Self

ABSENT = "PostgreSQL's server is not installed: there is no initdb (on Debian, install postgresql)"
DEBIAN_VERSIONS = Path("/usr/lib/postgresql")
UNPRIVILEGED = "nobody"  # PostgreSQL refuses to run as root
SUPERUSER = "postgres"
PORT = 5432  # it only names the socket


@cache
def find_programs() -> Path | None:
    """The folder of initdb and pg_ctl: on PATH, where pg_config says, or Debian's newest."""
    folders = []
    if initdb := shutil.which("initdb"):
        folders.append(Path(initdb).resolve().parent)
    if pg_config := shutil.which("pg_config"):
        answer = subprocess.run([pg_config, "--bindir"], capture_output=True, text=True)
        folders += map(Path, answer.stdout.splitlines())
    debian = DEBIAN_VERSIONS.glob("[0-9]*/bin")
    folders += sorted(debian, key=lambda folder: float(folder.parent.name), reverse=True)
    return next((folder for folder in folders if shutil.which("initdb", path=folder)), None)


class TemporaryPostgres:
    """Runs within `with`. It listens only on a socket in its own folder, which is deleted at the end."""

    def __init__(self, durable: bool = True) -> None:
        """Unless `durable`, it never waits for the disk. Raises FileNotFoundError without PostgreSQL."""
        programs = find_programs()
        if programs is None:
            raise FileNotFoundError(ABSENT)
        self.programs, self.durable = programs, durable

    def __enter__(self) -> Self:
        self.folder = Path(tempfile.mkdtemp(prefix="timetable-pg-"))
        self._pid_file = self.folder / "data" / "postmaster.pid"
        try:
            self._create()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        try:
            self.stop()
        finally:
            shutil.rmtree(self.folder)

    def url(self, database: str = "postgres") -> str:
        """As its superuser."""
        return f"postgresql://{SUPERUSER}@/{database}?host={self.folder}&port={PORT}"

    @property
    def pid(self) -> int:
        """Of the running server, whose children do its work."""
        return int(self._pid_file.read_text().split()[0])

    def start(self) -> None:
        """Wait until it answers. Does nothing if it is running."""
        if not self._pid_file.exists():
            self._run("pg_ctl", "start", "--wait", "--log=log")

    def stop(self) -> None:
        """End every connection and open transaction. Does nothing unless it is running."""
        if self._pid_file.exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=fast")

    def _create(self) -> None:
        if account := _account():
            os.chown(self.folder, account["user"], account["group"])
        self._run(
            "initdb", f"--username={SUPERUSER}", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"
        )
        settings = {
            "listen_addresses": "",
            "unix_socket_directories": self.folder,
            "port": PORT,
            "fsync": "on" if self.durable else "off",
        }
        with (self.folder / "data" / "postgresql.conf").open("a", encoding="utf-8") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())

    def _run(self, program: str, *arguments: str) -> None:
        command = [str(self.programs / program), f"--pgdata={self.folder / 'data'}", *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **_account())
        if done.returncode:
            log = self.folder / "log"
            raise RuntimeError(f"{program} failed: {done.stderr}{log.read_text() if log.exists() else ''}")


def _account() -> dict[str, Any]:
    """Whom to run as, in the keywords of `subprocess.run`. It is empty except for root."""
    if not hasattr(os, "geteuid") or os.geteuid() != 0:
        return {}
    import pwd

    entry = pwd.getpwnam(UNPRIVILEGED)
    return {"user": entry.pw_uid, "group": entry.pw_gid, "extra_groups": []}
