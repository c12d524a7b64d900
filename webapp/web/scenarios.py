"""From a token to its replay, and from a text to its address."""

from flask import request, url_for

from ..engine import limits
from ..language.decoding import checked
from ..language.editing import one_per_line
from ..language.errors import InputError, over_limit
from ..language.links import pack, unpack
from ..language.scenarios import parse_scenario, play
from .memory import in_turn, remembered
from .views.replay import Replay


def load(token: str) -> Replay:
    return remembered(token, lambda: replay_of(unpack(token)))


def replay_of(text: str, algorithm: str | None = None, max_steps: int = limits.WEB_STEPS) -> Replay:
    def work() -> Replay:
        scenario = parse_scenario(text, algorithm=algorithm)
        split = one_per_line(text)
        if split.count("\n") != text.rstrip().count("\n") + 1:
            scenario = parse_scenario(split, algorithm=algorithm)
        return Replay(play(scenario, max_steps), split)

    return in_turn(text, work)


def store(text: str) -> tuple[str, Replay]:
    """The token of a text that runs. A fault in the text is told before a link that is too long."""
    text = checked(text)
    try:
        token = pack(text)
    except InputError:
        parse_scenario(text)
        raise
    return token, load(token)


def address(endpoint: str, **values: object) -> str:
    url = url_for(endpoint, **values)  # type: ignore[arg-type]
    if len(request.host_url) + len(url) > limits.LINK_LENGTH:
        raise over_limit("link")
    return url
