"""Reads one piece of a log as a record, before the log as a whole gives it its meaning."""

import re
from dataclasses import dataclass, field

from ...engine.values import Value
from ...i18n import N_, _
from ..errors import InputError, check_name, excerpt
from ..expressions import literal
from . import vocabulary as words
from .chunks import CALL, PAIRS, Chunk
from .vocabulary import FILLERS, LABELS, LETTERS, NOTHING, fold, is_txn, may_be_txn, meanings

DATA = ("write", "insert", "delete", "clr", "read")
_WORD = re.compile(r""""[^"]*"|'[^']*'(?!\w)|\w+\[\w+\]|[^\s,;:=|&()<>\[\]{}→"]+""")
_FIELD = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
_GROUPED = re.compile(r"[0-9]{1,3}(,[0-9]{3})*")
_PAGE = re.compile(r"P[0-9]+")
_NAME = re.compile(r"\w[\w.'\[\]-]*")
_TWO_WORD_LABEL = re.compile(r"\b(prev|undo|next|old|new) (lsn(?= ?[:=])|next|value)\b", re.I)
_EXAMPLES = {"<": "<T1, A, 5, 6>", "[": "[write_item, T1, A, 5, 6]", "(": "(WRITE, T1, A, 5, 6)"}
_UNREADABLE = N_("`{text}` looks like a log record, but cannot be read.")


@dataclass
class Draft:
    kind: str  # a meaning of the vocabulary, or start-checkpoint, end-checkpoint, end-dump
    text: str
    line: int = 0
    txn: str = ""
    item: str = ""
    rest: list[str] = field(default_factory=list)  # values, or a checkpoint's list
    numbers: list[str] = field(default_factory=list)  # those before the item
    fields: dict[str, str] = field(default_factory=dict)
    style: str = ""  # the textbook whose notation this is
    bracketed: bool = False


def tokens(text: str) -> list[str]:
    return _WORD.findall(_TWO_WORD_LABEL.sub(r"\1\2", text))


def value_of(word: str) -> Value:
    if word.lower() in NOTHING or not word:
        return None
    # A number stays as it is printed: 1.000 is a thousand in half of these courses.
    spelled = literal(word)
    return word if word[0] != "'" else spelled


def is_pointer(word: str) -> bool:
    return re.fullmatch(r"-?[0-9]{1,15}", word) is not None or word.lower() in NOTHING


def unreadable(text: str, bracket: str = "") -> InputError:
    message = _(_UNREADABLE, text=excerpt(text))
    for word in tokens(text[:200])[:4]:
        if guess := words.misspelt(word):
            fixed = excerpt(text.replace(word, guess, 1))
            return InputError(f"{message} {_('Did you mean `{guess}`?', guess=fixed)}")
    example = _EXAMPLES.get(bracket, _EXAMPLES["<"])
    return InputError(f"{message} {_('A write looks like `{example}`.', example=example)}")


def read_draft(chunk: Chunk, aries: bool, given: dict[str, str]) -> Draft | None:
    """None where the piece is no record. `given` holds the cells of a table's row."""
    if not chunk.bracket and chunk.text[:1] in PAIRS:
        return None  # cut off, so a value may be missing
    body = chunk.text[1:-1] if chunk.bracket else chunk.text
    call = None if chunk.bracket else CALL.match(body) or re.fullmatch(r"([bca])([0-9]+)", body)
    draft = Draft("", chunk.text, numbers=list(chunk.numbers), fields=dict(given))
    if call and call[1].lower() in LETTERS:
        draft.kind, draft.style, draft.bracketed = LETTERS[call[1].lower()], "atzeni", True
        arguments = [f"T{call[2]}"] * bool(call[2]) + _arguments(body[call.end() : -1])
    elif given and body.lower() in LETTERS:
        draft.kind, arguments = LETTERS[body.lower()], []
    else:
        draft.bracketed = bool(chunk.bracket)
        parts = _arguments(body) if chunk.bracket and not aries else tokens(body)
        parts = _spell_out(parts) if chunk.bracket else parts
        arguments = _take_keywords(draft, parts, aries)
        draft.style = _style(chunk.bracket, parts, draft.kind)
    if body and not draft.kind and given.keys() & {"txn", "item"} and "," not in body:
        return None  # the row's type is no keyword
    if "checkpoint" in draft.kind or "dump" in draft.kind:
        return _with_list(draft, arguments, aries)
    arguments = _take_labels(draft, arguments, aries)
    return draft if _place(draft, arguments, aries) else None


def _arguments(body: str) -> list[str]:
    """Between commas, a value may hold spaces, or be left empty."""
    fields = [text.strip() for text in _FIELD.findall(body)] if body.strip() else []
    if len(fields) < 3:
        return tokens(body)
    spaced = body.split(", ")
    if len(fields) > 4 and len(spaced) > 2 and all(map(_GROUPED.fullmatch, spaced[2:])):
        return [*tokens(", ".join(spaced[:2])), *spaced[2:]]
    found: list[str] = []
    for at, text in enumerate(fields):
        inner = tokens(text)
        found += [text] if at >= 2 and re.fullmatch(r"[^\W\d]+( [^\W\d]+)+|", text) else inner
    return found


def _spell_out(parts: list[str]) -> list[str]:
    """A letter is a keyword in `[W, T1, A, 5]` and `<T1, W, A, 5, 6>`, and else a name."""
    if len(parts) > 1 and parts[0].lower() in LETTERS and is_txn(parts[1]):
        return [LETTERS[parts[0].lower()], *parts[1:]]
    if len(parts) == 5 and parts[1] in ("W", "U") and parts[2].isalpha():
        return [parts[0], "write", *parts[2:]]
    return parts


def _take_keywords(draft: Draft, parts: list[str], aries: bool) -> list[str]:
    said: list[str] = []
    others: list[str] = []
    fixed = draft.bracketed and not aries  # there, a name or a value may spell a keyword
    for part in parts:
        meaning = meanings(part)
        is_data = fixed and (len(others) >= 2 or (said and said[0] in DATA and others))
        if meaning and (not is_data or meaning == ("clr",)):
            said += meaning
        elif fold(part[:40]) not in FILLERS or len(part) == 1 or (fixed and others):
            others.append(part)
    if "clr" in said:
        draft.kind = "several" if {*said} - {"clr", *DATA} else "clr"
    elif "checkpoint" in said:
        prefix = "start-" if "begin" in said else "end-" if "end" in said else ""
        draft.kind = f"{prefix}checkpoint"
    elif "dump" in said:
        draft.kind = "end-dump" if "end" in said else "dump"
    elif fixed and said and said[0] not in DATA and len(others) > 1 and parts[0] == others[0]:
        return parts  # an item that is called `start` or `end`
    elif len({*said} - {"write"} if aries else {*said}) > 1:
        draft.kind = "several"
    elif said:
        draft.kind = next((kind for kind in said if kind != "write"), "write")
    return others


def _style(bracket: str, parts: list[str], kind: str) -> str:
    if not kind or not parts:
        return "bernstein" if bracket == "[" else ""
    if "checkpoint" in kind:
        return {"ck": "atzeni", "checkp": "bernstein"}.get(parts[0].lower(), "")
    books = {"<": ("silberschatz", "ullman"), "[": ("bernstein", "elmasri"), "(": ("", "ullman")}
    return books.get(bracket, ("", ""))[bool(meanings(parts[0]))]


def _take_labels(draft: Draft, arguments: list[str], aries: bool) -> list[str]:
    others: list[str] = []
    pending = arguments[::-1]
    while pending:
        word = pending.pop()
        label = LABELS.get(words.label_key(word)) if len(word) > 2 else None
        if label in ("old", "new"):
            named = draft.bracketed and not re.search(rf"{re.escape(word)} ?[:=]", draft.text)
            label = None if named or not pending else label
        elif label and not (pending and is_pointer(pending[-1])):
            if aries:
                continue
            label = None
        if label == "lsn" and draft.kind == "clr" and (draft.numbers or "lsn" in draft.fields):
            label = "undoes"
        if label:
            draft.fields[label] = pending.pop()
        else:
            others.append(word)
    return others


def _with_list(draft: Draft, arguments: list[str], aries: bool) -> Draft | None:
    cells = [draft.fields.get(role, "") for role in ("txn", "item")]
    listed = [*arguments, *tokens(" ".join(cells))]
    if aries:
        early = arguments[:1] if draft.bracketed else arguments[:2]
        stray = [word for word in early if not is_pointer(word) and words.misspelt(word)]
        draft.rest = listed
        opens = draft.numbers or draft.bracketed or draft.fields or len(listed) < 4
        return draft if not stray and (opens or meanings(tokens(draft.text)[0])) else None
    draft.rest = [word for word in listed if word.strip(".") and word.lower() not in NOTHING]
    if draft.rest in (["L"], ["list"]):
        draft.rest = []
    in_brackets = draft.bracketed or draft.text.endswith((")", "}", "]"))
    for word in draft.rest:
        if not (may_be_txn(word) or (in_brackets and _is_name(word))):
            return None
        check_name(word)
    return draft


def _is_name(word: str) -> bool:
    return _NAME.fullmatch(word) is not None and not words.misspelt(word)


def _place(draft: Draft, arguments: list[str], aries: bool) -> bool:
    """Say which argument is the transaction, which the item, and which are values."""
    if draft.kind in ("crash", "several"):
        return False
    arguments = [word for word in arguments if word not in ("..", "...")]
    draft.txn = draft.fields.pop("txn", "") or _take_txn(draft, arguments, aries)
    explicit = bool(draft.kind)
    draft.kind = draft.kind or "write"
    if not (_is_name(draft.txn) or (aries and draft.kind == "clr" and not draft.txn)):
        return False
    draft.item = draft.fields.pop("item", "")
    if draft.kind in DATA and not draft.item:
        draft.item = _take_item(draft, arguments, aries).strip("'\"")
    draft.rest = arguments + ([draft.fields.pop("value")] if "value" in draft.fields else [])
    if aries and draft.rest and _PAGE.fullmatch(draft.rest[0]) and not _PAGE.fullmatch(draft.item):
        # An object and its page. The values are the object's, so the page has none.
        draft.item, draft.rest, explicit = draft.rest[0], [], True
    check_name(draft.txn)
    check_name(draft.item)
    if aries and is_txn(draft.item):
        return False
    if draft.kind not in DATA:
        return all(map(is_pointer, draft.rest)) and (aries or not draft.rest)
    if aries and draft.kind == "clr":
        return True
    if not _NAME.fullmatch(draft.item) or len(draft.rest) > (5 if aries else 2):
        return False
    if explicit:
        return draft.bracketed or aries or all(map(_is_bare_value, draft.rest))
    values = [*draft.rest, *(draft.fields[key] for key in ("old", "new") if key in draft.fields)]
    shifted = is_txn(draft.item) and not may_be_txn(draft.txn)
    typo = words.misspelt(draft.item) and (aries or not (values and is_pointer(values[0])))
    typo = typo or (aries and not draft.bracketed and not _is_bare_value(draft.item))
    remark = draft.text[0] == "(" and draft.txn.isdecimal() and draft.item.isdecimal()
    if shifted or typo or remark or not values:
        return False
    return draft.bracketed or (is_txn(draft.txn) and all(map(_is_bare_value, values)))


def _is_bare_value(word: str) -> bool:
    """Outside brackets, a word in lower case is more likely prose."""
    return not (word.isalpha() and word.islower() and len(word) > 1) or word in NOTHING


def _take_txn(draft: Draft, arguments: list[str], aries: bool) -> str:
    if draft.bracketed and not aries:
        return arguments.pop(0) if arguments else ""
    names = [word for word in arguments if not is_pointer(word)]
    found = next((word for word in names if is_txn(word)), None)
    if found is None and draft.kind != "clr":
        wanted = 2 if draft.kind in DATA or not draft.kind else 1
        if len(names) >= wanted and (draft.bracketed or may_be_txn(names[0])):
            found = names[0]
        elif arguments and arguments[0].isdecimal():
            found = arguments[0]
        elif len(draft.numbers) > aries and len(names) == wanted - 1:
            return draft.numbers.pop()
    elif found is None and names and len(names) > 1:
        found = names[0]
    if found is None or (not aries and found not in arguments[:2]):
        return ""
    arguments.remove(found)
    return found


def _take_item(draft: Draft, arguments: list[str], aries: bool) -> str:
    if aries:
        at = next((at for at, word in enumerate(arguments) if not is_pointer(word)), None)
        if at is not None:
            draft.numbers += arguments[:at]
            del arguments[:at]
        elif draft.kind == "clr":
            return ""
    elif len(arguments) > 2 and arguments[0].isdecimal() and re.match(r"[^\W\d]", arguments[1]):
        row = arguments.pop(0)
        return f"{arguments.pop(0)}[{row}]"
    return arguments.pop(0) if arguments else ""
