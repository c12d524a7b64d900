"""The language of the current request or command, and the messages in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "es": "Español", "pt": "Português"}
CATALOGS = Path(__file__).parent / "translations"

language: ContextVar[str] = ContextVar("language", default="en")


@cache
def catalog(code: str) -> dict[str, str]:
    """Read straight from the .po file, so there is nothing to compile or to go stale."""
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with (CATALOGS / f"{code}.po").open("rb") as file:
        return {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}


def gettext(message: str, /, **values: object) -> str:
    text = catalog(language.get()).get(message, message)
    return text.format_map(values) if values else text


_ = gettext


def N_(message: str) -> str:
    """Mark a message that is translated later, where it is shown."""
    return message


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = language.set(code)
    try:
        yield
    finally:
        language.reset(token)
