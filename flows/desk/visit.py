"""One request: who asks, about which term and in which language; and the ways to answer it."""

from functools import cache, cached_property
from http import HTTPStatus
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends
from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader, StrictUndefined
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from flows.desk.texts import texts_in
from flows.run.current_database import database
from pipeline.db.database import Database
from pipeline.db.datasets.terms import term_names
from pipeline.db.history.runs import list_runs
from pipeline.formats.whole_files import MAX_BYTES, MEGABYTE
from pipeline.model.errors import InputError
from pipeline.publishing.edition import LANGUAGES

LANGUAGE_COOKIE = "desk-language"


class Visit:
    """The term travels in the address, so that two tabs can be on two terms."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.user: str = request.state.user or ""
        self.lang = _language_of(request)
        self.t = texts_in(self.lang)
        self.words = self.t.words

    @property
    def db(self) -> Database:
        return database()

    @cached_property
    def terms(self) -> list[str]:
        """Those of the database. Whoever has not been admitted is told of none."""
        return term_names(self.db) if self.user else []

    @cached_property
    def chosen_term(self) -> str | None:
        """The one in the address, else that of the latest run, else any. None if there is none yet."""
        name = self.request.query_params.get("term")
        if not self.terms:
            return None
        if name and name not in self.terms:
            raise HTTPException(HTTPStatus.NOT_FOUND)
        if name or len(self.terms) == 1:
            return name or self.terms[0]
        return next((run.term for run in reversed(list_runs(self.db))), self.terms[-1])

    @property
    def term(self) -> str:
        """The name of the term, for a page that cannot do without one."""
        if self.chosen_term is None:
            raise InputError(self.t("refused.no_term"))
        return self.chosen_term

    def url(self, path: str, /, **query: Any) -> str:
        """An address within this term. None is left out of the query, and a list is repeated."""
        given = {
            name: value for name, value in ({"term": self.chosen_term} | query).items() if value is not None
        }
        return f"{path}?{urlencode(given, doseq=True)}" if given else path

    def render(self, template: str, /, **context: Any) -> str:
        """A template's HTML. Whatever it is given is escaped."""
        return templates_in(self.lang).get_template(template).render(visit=self, url=self.url, **context)

    def page(self, template: str, /, status: int = HTTPStatus.OK, **context: Any) -> Response:
        """A template, as the answer."""
        return HTMLResponse(self.render(template, **context), status)

    def go(self, url: str | None, *notices: str) -> Response:
        """The answer to a form: the page to show next, or None for the same again; and what to say there."""
        if "text/html" in self.request.headers.get("accept", ""):
            return RedirectResponse(url or self.url("/"), HTTPStatus.SEE_OTHER)
        return JSONResponse({"go": url, "notices": notices})


Visiting = Annotated[Visit, Depends(Visit)]


def _language_of(request: Request) -> str:
    """The one that was chosen, else the first of the browser's that we have."""
    accepted = (one.strip()[:2].lower() for one in request.headers.get("accept-language", "").split(","))
    wishes = (request.cookies.get(LANGUAGE_COOKIE), *accepted)
    return next((wish for wish in wishes if wish and wish in LANGUAGES), LANGUAGES[0])


@cache
def templates_in(lang: str) -> Environment:
    """The desk's templates, with those of the editor and of the published pages under their prefixes."""
    others = {
        "editing": PackageLoader("flows.desk.editing"),
        "published": PackageLoader("pipeline.publishing"),
    }
    templates = Environment(
        loader=ChoiceLoader([PackageLoader("flows.desk"), PrefixLoader(others)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    texts = texts_in(lang)
    templates.filters["number"] = texts.words.number
    templates.filters["translated"] = texts.translated
    templates.filters["moment"] = lambda moment: texts.words.moment(moment.astimezone())
    templates.globals.update(max_upload=MAX_BYTES, megabyte=MEGABYTE)
    templates.globals.update(lang=lang, t=texts, words=texts.words, label=texts.words.labels)
    return templates
