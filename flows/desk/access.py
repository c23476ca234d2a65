"""Who may use the desk, and under which names it answers."""

import ipaddress
import os
import secrets
import socket
from dataclasses import dataclass, field
from urllib.parse import urlencode, urlsplit

from flows.server.origin import OWN_NAMES
from pipeline.db.change_log import current_user
from pipeline.model.errors import InputError

PASSWORD = "TIMETABLE_DESK_PASSWORD"
PUBLIC_URL = "TIMETABLE_DESK_URL"
SHORTEST_PASSWORD = 8


def _secret() -> str:
    return secrets.token_urlsafe(32)


@dataclass(repr=False)
class Access:
    """With a password, everyone signs in under a name. Without, the token admits whoever started the desk."""

    host: str
    password: str = ""
    public_origin: str = ""  # where a reverse proxy serves it
    token: str = field(default_factory=_secret)
    _tickets: set[str] = field(default_factory=set)  # tokens that work once
    _users: dict[str, str] = field(default_factory=dict)  # by the secret in their cookie

    def address(self, port: int, term: str | None = None, once: bool = False) -> str:
        """Where to go. One that works `once` is for a browser's command line, which other users can read."""
        token = _secret() if once else self.token
        if once:
            self._tickets.add(token)
        host = socket.gethostname() if self.host in ("0.0.0.0", "::") else self.host
        origin = self.public_origin or f"http://{f'[{host}]' if ':' in host else host}:{port}"
        query = {"term": term, "token": None if self.password else token}
        return f"{origin}/?{urlencode({key: value for key, value in query.items() if value})}".rstrip("?")

    def answers_to(self, host: str) -> bool:
        """Whether a Host header is ours. Another site can make its name lead here, but not a bare address."""
        if self.public_origin and host == urlsplit(self.public_origin).netloc:
            return True
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        if not self.password:
            return is_loopback(name)
        return name in (*OWN_NAMES, self.host.lower(), socket.gethostname().lower()) or bool(_address(name))

    def is_own_origin(self, origin: str, host: str) -> bool:
        """Whether a request with these headers comes from one of the desk's own pages."""
        return origin in (f"http://{host}", self.public_origin or None)

    def admit_by_token(self, token: str) -> str | None:
        """The secret for a new cookie, if the token is right."""
        is_right = token in self._tickets or _same(token, self.token)
        self._tickets.discard(token)
        return self._admit(current_user()) if is_right and not self.password else None

    def admit_by_password(self, user: str, password: str) -> str | None:
        """The secret for a new cookie, if the password is right."""
        return self._admit(user) if self.password and _same(password, self.password) else None

    def _admit(self, user: str) -> str:
        secret = _secret()
        self._users[secret] = user
        return secret

    def user_of(self, secret: str) -> str | None:
        """Whom a cookie stands for."""
        return self._users.get(secret)

    def dismiss(self, secret: str) -> None:
        """The cookie stands for nobody from now on."""
        self._users.pop(secret, None)


def access_on(host: str) -> Access:
    """By the environment. Raises InputError if the desk would be open to other machines with no password."""
    password = os.environ.pop(PASSWORD, "")  # no process that we start needs it
    origin = _origin(os.environ.get(PUBLIC_URL, ""))
    if not password and (origin or not is_loopback(host)):
        cause = PUBLIC_URL if origin else f"--host {host}"
        raise InputError(f"{cause} opens the desk to other machines: set a password in {PASSWORD}.")
    if 0 < len(password) < SHORTEST_PASSWORD:
        raise InputError(f"{PASSWORD} is too short: give at least {SHORTEST_PASSWORD} characters.")
    return Access(host, password, origin)


def is_loopback(name: str) -> bool:
    """Whether only this machine can be meant."""
    address = _address(name)
    return address.is_loopback if address else name in OWN_NAMES


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _origin(url: str) -> str:
    """As a browser would spell it."""
    origin = url.lower().removesuffix("/").removesuffix(":443")
    name = origin.removeprefix("https://")
    if url and (name == origin or not name or set(name) & set("/?#@ ")):
        raise InputError(
            f"{PUBLIC_URL} must be https:// and a host's name, such as https://desk.example.edu."
        )
    return origin


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))
