"""Signing in and out, and choosing a language."""

import asyncio
from typing import Annotated, Literal

from fastapi import APIRouter, Form
from starlette.responses import RedirectResponse, Response

from flows.desk.guards import SIGN_IN_PATH, cookie_name, with_cookie
from flows.desk.visit import LANGUAGE_COOKIE, Visiting
from pipeline.model.errors import InputError

PAUSE_SECONDS = 1.0  # after a wrong password, for everyone
A_YEAR = 365 * 24 * 3600
LONGEST_NAME = 100

router = APIRouter()
_one_guess_at_a_time = asyncio.Lock()


@router.get(SIGN_IN_PATH)
def sign_in_page(visit: Visiting) -> Response:
    if visit.user or not visit.request.state.access.password:
        return RedirectResponse("/")
    return visit.page("sign_in.html", longest=LONGEST_NAME)


@router.post(SIGN_IN_PATH)
async def sign_in(
    visit: Visiting,
    name: Annotated[
        str, Form(max_length=LONGEST_NAME, pattern=r"^[^\x00-\x1f]*[^\x00-\x1f\s][^\x00-\x1f]*$")
    ],
    password: Annotated[str, Form()],
) -> Response:
    async with _one_guess_at_a_time:
        if secret := visit.request.state.access.admit_by_password(name.strip(), password):
            return with_cookie(visit.go("/"), visit.request, secret)
        await asyncio.sleep(PAUSE_SECONDS)
    raise InputError(visit.t("refused.wrong_password"))


@router.post("/sign-out")
def sign_out(visit: Visiting) -> Response:
    visit.request.state.access.dismiss(visit.request.cookies.get(cookie_name(visit.request), ""))
    return visit.go(SIGN_IN_PATH)


@router.post("/language")
def choose_language(visit: Visiting, lang: Annotated[Literal["en", "ru"], Form()]) -> Response:
    response = visit.go(None)
    response.set_cookie(LANGUAGE_COOKIE, lang, max_age=A_YEAR, httponly=True, samesite="lax")
    return response
