import gc

from tests.support.command import cli, office, prefect_server, proxies, ring  # noqa: F401
from tests.support.databases import database_url, db, postgres, postgres_url, sqlite_url  # noqa: F401
from tests.support.desk import desk, desk_browser, desk_page  # noqa: F401

gc.set_threshold(200_000, 20, 100)  # as the command does
