"""One sentence on what a step did, and one on why."""

from collections.abc import Iterable
from typing import Any

from ..engine.state import Event
from ..engine.values import UNKNOWN
from ..i18n import _
from ..language.notation import show_lsn, show_value
from .what import WHAT
from .why_recovering import WHY_RECOVERING
from .why_running import WHY_RUNNING

WHY = WHY_RUNNING | WHY_RECOVERING
_LISTED = 12


def listing(names: Iterable[object]) -> str:
    words = [str(name) for name in names]
    return ", ".join([*words[:_LISTED], "…"] if len(words) > _LISTED else words)


def or_none(names: Iterable[object]) -> str:
    return listing(names) or _("none")


class _Words:
    """A step's arguments as they read in a sentence, worked out only when one asks."""

    def __init__(self, event: Event) -> None:
        self.args = event.args

    def __getitem__(self, name: str) -> object:
        args = self.args
        match name:
            case "n":
                return args["record"].lsn
            case "first" | "last":
                return args["flushed"][name == "last"]
            case "value":
                return show_value(args[name])
            case "lsn":
                return show_lsn(args[name])
            case "undo" | "redo" | "others" | "lsns":
                return or_none(args[name])
            case "undo_set" | "redo_set":
                return listing(args[name.removesuffix("_set")])
        return args[name]


def _case(args: dict[str, Any]) -> str:
    if "value" in args:
        return {None: "absent", UNKNOWN: "unknown"}.get(args["value"], "")
    if "flushed" in args:
        return "one" if args["flushed"][0] == args["flushed"][1] else ""
    return "none" if "undo" in args and not args["undo"] and not args.get("redo") else ""


def headline(event: Event) -> str:
    kind = event.kind
    message = WHAT.get(f"{kind}:{event.why}") or WHAT.get(f"{kind}:{_case(event.args)}")
    return _(message or WHAT[kind]).format_map(_Words(event))


def reason(event: Event) -> str:
    return _(WHY[event.why]).format_map(_Words(event))
