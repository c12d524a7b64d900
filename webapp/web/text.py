"""Filters that turn a sentence into HTML. They escape it first, so users' text stays text."""

import re
from functools import cache, lru_cache

from flask import request
from markupsafe import Markup, escape

from ..i18n import _, language
from ..narration.glossary import GLOSSARY

_CODE = re.compile(r"`([^`]*)`")


def coded(text: object) -> Markup:
    """What stands between backticks becomes code."""
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(str(text)))))


@cache
def _terms(code: str) -> tuple[re.Pattern[str], dict[str, str]]:
    keys = {
        word.lower(): key
        for key, term in GLOSSARY.items()
        for word in _(term.words).split("|")
        if word
    }
    words = "|".join(map(re.escape, sorted(keys, key=len, reverse=True)))
    return re.compile(rf"<code>.*?</code>|(?<![\w-])({words})(?![\w-])", re.IGNORECASE), keys


def glossed(text: str) -> Markup:
    """As `coded`, and the first use of each term links to the glossary."""
    return _glossed(text, language.get(), request.script_root)


@lru_cache(2048)
def _glossed(text: str, code: str, root: str) -> Markup:
    pattern, keys = _terms(code)
    seen = set()

    def link(found: re.Match[str]) -> str:
        key = keys.get((found[1] or "").lower())
        if key is None or key in seen:
            return found[0]
        seen.add(key)
        anchor = Markup('<a class="term" href="{}/glossary?lang={}#{}" title="{}">')
        return f"{anchor.format(root, code, key, _(GLOSSARY[key].meaning))}{found[0]}</a>"

    return Markup(pattern.sub(link, str(coded(text))))
