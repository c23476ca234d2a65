"""The front page."""

from fastapi import APIRouter
from starlette.responses import Response

from flows.desk.visit import Visiting

router = APIRouter()


@router.get("/")
def front_page(visit: Visiting) -> Response:
    return visit.page("desk.html")
