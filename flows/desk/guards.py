"""What every request must pass before a page sees it, and what every answer tells the browser."""

from http import HTTPStatus
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from flows.desk.access import Access
from flows.desk.refusals import refusal
from flows.desk.visit import Visit
from pipeline.formats.whole_files import MAX_BYTES, MEGABYTE

UPLOAD_PATH = "/uploads"  # the one that takes files
MAX_FORM_BYTES = MEGABYTE  # of any other request
SIGN_IN_PATH = "/sign-in"
_OPEN_PATHS = ("/static/", SIGN_IN_PATH, "/language")
_READING = ("GET", "HEAD")

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def guarded(app: ASGIApp, access: Access) -> ASGIApp:
    """`app`, for those whom `access` admits. Their name is in the request's state, as `user`."""

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        request.state.access = access
        request.state.user = access.user_of(request.cookies.get(cookie_name(request), ""))
        stop = _foreign(request, access) or _stranger(request, access) or _oversized(request)
        await (stop or app)(scope, receive, send_with_headers)

    return guard


def cookie_name(request: Request) -> str:
    """Browsers share cookies among a host's ports, and each desk needs its own."""
    return f"desk-{request.scope['server'][1]}"


def with_cookie(response: Response, request: Request, secret: str) -> Response:
    """The response that lets a browser in until it, or the desk, is closed."""
    is_secure = request.headers.get("origin", "").startswith("https:")
    response.set_cookie(cookie_name(request), secret, httponly=True, samesite="lax", secure=is_secure)
    return response


def _foreign(request: Request, access: Access) -> Response | None:
    """Refuse another site's page. A browser names the origin of everything that is not a plain read."""
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    is_own = request.method in _READING if origin is None else access.is_own_origin(origin, host)
    if is_own and access.answers_to(host):
        return None
    return PlainTextResponse(
        "Only the desk's own pages, at its own address, may use it.", HTTPStatus.FORBIDDEN
    )


def _stranger(request: Request, access: Access) -> Response | None:
    """Trade a token for a cookie, and send away whoever has neither."""
    path, query = request.scope["path"], request.query_params
    if path == "/" and "token" in query and (secret := access.admit_by_token(query["token"])):
        rest = f"?{urlencode({'term': query['term']})}" if "term" in query else ""
        return with_cookie(RedirectResponse(f"/{rest}", HTTPStatus.SEE_OTHER), request, secret)
    if request.state.user is not None or path.startswith(_OPEN_PATHS):
        return None
    if access.password and request.method in _READING:
        return RedirectResponse(SIGN_IN_PATH, HTTPStatus.SEE_OTHER)
    advice = Visit(request).t("refused.signed_out" if access.password else "refused.no_token")
    return refusal(request, HTTPStatus.FORBIDDEN, [advice])


def _oversized(request: Request) -> Response | None:
    """The server holds a body to the length that is declared, so that is all there is to check."""
    if "transfer-encoding" in request.headers:
        return PlainTextResponse("Send the length of the request.", HTTPStatus.LENGTH_REQUIRED)
    limit = MAX_BYTES if request.scope["path"] == UPLOAD_PATH else MAX_FORM_BYTES
    if int(request.headers.get("content-length", 0)) <= limit:
        return None
    problem = Visit(request).t("refused.too_large", megabytes=limit // MEGABYTE)
    return refusal(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, [problem])
