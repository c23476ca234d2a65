"""The editor's addresses."""

from fastapi import APIRouter

router = APIRouter(prefix="/edit")
