"""Brings the translation catalogs up to date with the code, the templates and the lessons."""

from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from webapp import i18n
from webapp.study.examples import examples
from webapp.study.lessons import lessons

ROOT = Path(__file__).parent.parent
_SOURCES = (("python", "webapp/**/*.py"), ("jinja2.ext:babel_extract", "templates/*"))


def _found() -> Iterator[tuple[str, str]]:
    for method, pattern in _SOURCES:
        for path in sorted(ROOT.glob(pattern)):
            options = {"silent": "false"}
            for entry in extract_from_file(method, path, {"_": None, "N_": None}, options=options):
                yield str(entry[1]), path.relative_to(ROOT).as_posix()
    for example in examples().values():
        yield from ((text, "examples") for text in (example.title, example.description))
    for name, lesson in lessons().items():
        yield from ((text, f"lessons/{name}") for text in lesson.messages())


def messages() -> dict[str, str]:
    """Each message, and the first place that uses it."""
    found: dict[str, str] = {}
    for message, place in _found():
        found.setdefault(message, place)
    return found


def write(code: str, translations: dict[str, str]) -> None:
    catalog = Catalog(fuzzy=False)
    for message, place in messages().items():
        catalog.add(message, translations.get(message, ""), [(place, 0)]).flags.clear()
    with (i18n.CATALOGS / f"{code}.po").open("wb") as file:
        file.write(f"# Crashlab in {i18n.LANGUAGES[code]}. Model-translated.\n".encode())
        file.write(b'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, catalog, width=100, omit_header=True)


if __name__ == "__main__":
    for language in i18n.LANGUAGES.keys() - {"en"}:
        write(language, i18n.catalog(language))
