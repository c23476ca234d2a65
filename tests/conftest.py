import gc

from tests.support.command import cli, office, prefect_server, proxies, ring  # noqa: F401
from tests.support.databases import (  # noqa: F401
    database_url,
    db,
    migrated_file,
    postgres,
    postgres_db,
    postgres_url,
    sqlite_db,
    sqlite_url,
)
from tests.support.desk import desk, desk_browser, desk_page  # noqa: F401

gc.set_threshold(200_000, 20, 100)  # as the command does
