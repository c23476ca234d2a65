"""`web`: the desk."""

import threading
import webbrowser
from typing import Annotated

from typer import Option

from flows.cli import output
from flows.run.current_database import database


def web(
    port: Annotated[
        int | None, Option(min=0, max=65535, metavar="N", help="By default 8150, or any if that is taken.")
    ] = None,
    host: Annotated[
        str, Option(metavar="H", help="Where to listen. Any but this machine's loopback needs a password.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    term: Annotated[str | None, Option(metavar="NAME", help="The term to open first.")] = None,
) -> None:
    """Do the office's work in a browser, until Ctrl-C."""
    from flows.desk.access import access_on
    from flows.desk.serving import listen, serve
    from pipeline.db.datasets.terms import choose_term

    access, db = access_on(host), database()
    term = term and choose_term(db, term)
    with listen(host, port) as listener:
        port = listener.getsockname()[1]
        address = access.address(port, term)
        output.say(f"The desk is open until Ctrl-C, at {address}")
        output.answer({"url": address})
        output.flush()
        if not no_browser:
            once = access.address(port, term, once=True)
            threading.Thread(target=webbrowser.open, args=(once,), daemon=True).start()
        serve(access, listener)
