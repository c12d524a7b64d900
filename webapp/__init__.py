"""Crashlab, a simulator of database crash recovery."""

from typing import Any


def create_app() -> Any:
    """The WSGI entry. Flask is loaded only here, so that the command line starts quickly."""
    from .web.app import build

    return build()
