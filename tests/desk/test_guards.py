"""Each guard of the desk, holding."""

import gzip
import re
import sqlite3
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import httpx
import pytest
from fastapi.openapi.utils import get_openapi
from playwright.sync_api import expect

from flows.desk.access import PASSWORD, PUBLIC_URL, Access
from flows.desk.app import PARTS
from pipeline.db.datasets.terms import load_term, term_names
from pipeline.formats.whole_files import MAX_BYTES, MAX_TABLE_BYTES
from tests.support.desk import open_desk, page_at, uses_desk
from tests.support.desk_terms import MONDAY, press, publish_physics, review_of, send, text_at, upload
from tests.support.load_sheets import HEADER

pytestmark = uses_desk
PATHS = get_openapi(
    title="desk", version="1", routes=[route for part in PARTS for route in part.router.routes]
)["paths"]
ROUTES = [(method.upper(), path) for path, methods in PATHS.items() for method in methods]
OPEN = ("/sign-in", "/language")
MARKUP = "<img src=x onerror=alert(1)>\"'<script>alert(2)</script>"


def stranger(desk, **headers):
    return httpx.Client(base_url=desk.url, headers=headers, trust_env=False, timeout=None)


def filled(path, run=1):
    values = {"table": "rooms", "kind": "teacher", "form": "csv", "path": "index.html"}
    return re.sub(r"\{(\w+)[^}]*\}", lambda match: values.get(match[1], str(run)), path)


def dump(desk):
    with closing(sqlite3.connect(desk.folder / "timetable.db")) as connection:
        return list(connection.iterdump())


def test_it_listens_on_loopback_and_prints_its_token(desk):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", desk.printed)


def test_without_the_token_every_address_is_refused_and_names_no_term(desk):
    publish_physics(desk.db, "Secret term")
    with stranger(desk, Origin=desk.url, Accept="text/html") as client:
        client.get("/?token=wrong")
        client.cookies.set(next(iter(desk.client.cookies)), "guessed")
        replies = [client.request(method, filled(path)) for method, path in ROUTES if path not in OPEN]
        assert {reply.status_code for reply in replies} == {403}
        assert not any("Secret term" in reply.text for reply in replies)
        assert client.post("/sign-in", data={"name": "x", "password": "x"}).status_code == 400


def test_the_token_becomes_a_cookie_that_scripts_cannot_read(desk):
    with stranger(desk) as client:
        reply = client.get(desk.printed)
    assert reply.headers["location"] == "/"
    assert {"HttpOnly", "SameSite=lax"} <= set(reply.headers["set-cookie"].split("; "))
    assert desk.printed.partition("=")[2] not in reply.headers["set-cookie"]


def test_the_address_that_is_handed_to_the_browser_works_once():
    access = Access("127.0.0.1")
    ticket = access.address(1, once=True).partition("=")[2]
    assert access.admit_by_token(ticket)
    assert access.admit_by_token(ticket) is None


@pytest.mark.parametrize("host", ["timetable.example", "127.0.0.1.example", "localhost.example:80", "["])
def test_another_host_is_refused_even_with_the_cookie(desk, host):
    cookie = "; ".join(f"{name}={value}" for name, value in desk.client.cookies.items())
    with stranger(desk, Cookie=cookie) as client:
        assert client.get("/", headers={"Host": "localhost:1"}).status_code == 200
        assert client.get("/", headers={"Host": host}).status_code == 403


@pytest.mark.parametrize("origin", ["http://timetable.example", "http://127.0.0.1:1", "null", None])
def test_no_form_is_taken_from_another_origin_or_from_none(desk, origin):
    for method, path in ROUTES:
        request = desk.client.build_request(method, filled(path))
        del request.headers["Origin"]
        request.headers.update({"Origin": origin} if origin else {})
        if origin or method != "GET":
            assert desk.client.send(request).status_code == 403, path


def test_nothing_changes_on_a_get(desk):
    run = publish_physics(desk.db, "Read only")
    send(desk, "/today/absence", "Read only", kind="teacher", name="Ada", first=MONDAY)
    query = {"term": "Read only", "name": "Ada", "id": "Optics/1/w1", "old": run, "new": run, "number": 2}
    before, files = dump(desk), sorted(desk.folder.iterdir())
    in_editor = {"version": 0, "id": "0-0", "day": 2, "period": 0, "weeks": "all"}
    replies = {
        path: desk.client.get(filled(path, run), params=query | in_editor if "edit" in path else query)
        for _, path in ROUTES
    }
    statuses = {reply.status_code for reply in replies.values()}
    assert replies["/edit/{run}/remedies"].is_success
    assert replies["/today/meeting"].is_success
    assert max(statuses) < 500
    assert (dump(desk), sorted(desk.folder.iterdir())) == (before, files)


def test_other_hosts_and_a_proxy_need_a_password(cli, monkeypatch):
    monkeypatch.delenv(PASSWORD, raising=False)
    assert f"set a password in {PASSWORD}" in cli("web", "--host", "0.0.0.0", status=2).err
    monkeypatch.setenv(PUBLIC_URL, "https://desk.example")
    assert f"set a password in {PASSWORD}" in cli("web", status=2).err
    monkeypatch.setenv(PASSWORD, "short")
    assert "too short" in cli("web", status=2).err
    monkeypatch.setenv(PUBLIC_URL, "http://desk.example")
    assert "must be https://" in cli("web", status=2).err


def test_a_port_that_is_taken_is_named(cli, desk):
    port = urlsplit(desk.url).port
    assert f"Cannot listen on 127.0.0.1, port {port}" in cli("web", "--port", port, status=1).err


def test_behind_a_proxy_its_public_name_and_origin_are_the_desks_own():
    access = Access("127.0.0.1", "a long password", "https://desk.example")
    assert access.answers_to("desk.example")
    assert not access.answers_to("other.example")
    assert access.is_own_origin("https://desk.example", "127.0.0.1:8150")
    assert not access.is_own_origin("https://other.example", "desk.example")
    assert access.admit_by_token(access.token) is None


def test_with_a_password_people_sign_in_and_the_log_has_their_name(tmp_path, desk_browser):
    with open_desk(tmp_path, **{PASSWORD: "a long password"}) as desk, page_at(desk_browser, desk) as page:
        publish_physics(desk.db, "Autumn")
        assert desk.client.get("/data").headers["location"] == "/sign-in"
        send(desk, "/today/undo", "Autumn", status=403, number=1)
        page.get_by_label("Your name").fill("Vera")
        page.get_by_label("Password").fill("a wrong password")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not the desk's password")
        page.get_by_label("Password").fill("a long password")
        press(page, "Sign in")
        press(page, "Today", "link")
        page.get_by_label("Name").fill("Ada")
        press(page, "Record the absence")
        expect(page.locator("#log")).to_contain_text("Vera")
        press(page, "Sign out")
        page.goto(desk.address("/today"))
        expect(page.locator("h1")).to_have_text("Sign in")


@pytest.mark.parametrize(
    ("path", "header", "status"),
    [
        ("/uploads", {"Content-Length": MAX_BYTES + 1}, 413),
        ("/today/absence", {"Content-Length": 2_000_000}, 413),
        ("/uploads", {"Transfer-Encoding": "chunked"}, 411),
    ],
)
def test_a_request_that_is_too_large_is_refused_before_it_is_read(desk, path, header, status):
    cookie = "; ".join(f"{name}={value}" for name, value in desk.client.cookies.items())
    with closing(HTTPConnection(urlsplit(desk.url).netloc)) as connection:
        connection.request("POST", path, headers={"Cookie": cookie, "Origin": desk.url, **header})
        assert connection.getresponse().status == status


def test_an_upload_meets_the_readers_limits(desk):
    packed = gzip.compress(b" " * (MAX_TABLE_BYTES + 1), 1)
    review = review_of(desk, {"load.csv": packed}, name="Too much", load_sheet=True)
    assert "load.csv: unpacked, the file is over the limit of 50 MB" in text_at(desk, review)
    assert "from 1 to 50 files" in upload(desk, {f"{n}.csv": "a" for n in range(51)}, 400)["errors"][0]
    send(desk, f"{review}/import", None, status=400, step=1, replaced=0)
    assert "Too much" not in term_names(desk.db)


def test_a_files_name_cannot_lead_out_of_its_folder(desk):
    outside = desk.folder / "outside.fet"
    for name in (str(outside), f"../../../../..{outside}", r"..\..\outside.fet"):
        assert "outside.fet" in text_at(desk, review_of(desk, {name: "not XML"}))
    assert not outside.exists()
    for name in ("..", "NUL.csv", "x" * 300):
        assert "short, plain name" in upload(desk, {name: "a"}, 400)["errors"][0]


def test_the_sites_files_are_only_those_of_its_folder(desk):
    run = publish_physics(desk.db, "Fenced")
    database = str(desk.folder / "timetable.db")
    for path in (database, f"../../../../..{database}", "a\0b", "assets"):
        escaped = path.replace("/", "%2F").replace("\0", "%00")
        assert desk.client.get(f"/site/{run}/{escaped}").status_code == 404


def test_the_policy_stops_an_inline_script(desk, desk_browser):
    with desk_browser.new_context() as context:
        page = context.new_page()
        policy = page.goto(desk.printed).headers["content-security-policy"]
        page.evaluate("""() => {
            document.body.append(Object.assign(document.createElement("script"), {text: "window.ran = true"}))
        }""")
        assert page.evaluate("window.ran") is None
    assert "default-src 'none'; script-src 'self';" in policy
    assert "frame-ancestors 'none'" in policy


def test_markup_in_names_stays_text_on_every_page(desk, desk_browser):
    """In Russian, where names pass through the translated phrases too."""
    term = f"term {MARKUP}"
    names = {kind: f"{kind} {MARKUP}" for kind in ("teacher", "colleague", "group", "room", "subject")}
    first = publish_physics(desk.db, term, **names | {"room": "R1"})
    run = publish_physics(desk.db, term, **names)
    send(desk, "/data/tables/rooms/row", term, room=MARKUP, building=MARKUP)
    send(desk, "/today/absence", term, kind="teacher", name=names["teacher"], first=MONDAY, reason=MARKUP)
    send(desk, "/today/booking", term, title=MARKUP, date=MONDAY, period=3)
    sheet = f"{HEADER}Логика <img src=x>;А-1;20;;<script>;32;Орлов П.С.;;\n"
    pages = {
        "/": {},
        "/data": {"q": "<img"},
        "/data/tables/assignments": {},
        "/data/tables/assignments/row": {"number": 2},
        "/data/tables/rules/row": {},
        "/data/times/teacher": {"name": names["teacher"]},
        review_of(desk, {"<img src=x>.csv": sheet}, name=term, load_sheet=True): {},
        "/runs": {},
        "/runs/check": {},
        f"/runs/{run}": {},
        "/runs/compare": {"old": first, "new": run},
        f"/edit/{run}": {},
        "/today": {},
        "/today/meeting": {"id": f"{names['subject']}/1/w1"},
        "/today/plan": {},
        "/today/log": {},
        f"/site/{run}/": {},
        "/today/booking": {"date": MONDAY},
    }
    with page_at(desk_browser, desk, locale="ru") as page:
        for path, query in pages.items():
            assert page.goto(desk.address(path, term=term, **query)).status == 200, path
            assert page.locator("img, script:not([src])").count() == 0, path
            assert MARKUP in page.locator("body").text_content(), path
            assert page.locator("html").get_attribute("lang") == "ru"
        page.locator("[name=title]").fill("Talk")
        page.locator("[name=room]").fill("<img src=y>")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("<img src=y>")
    assert MARKUP in load_term(desk.db, term).room


def test_an_unknown_address_is_a_page_in_the_chosen_language(desk_page, desk):
    desk_page.goto(desk.address("/nowhere"))
    expect(desk_page.locator("main")).to_contain_text("There is no such page.")
    press(desk_page, "Русский")
    expect(desk_page.locator("main")).to_contain_text("Такой страницы нет.")
