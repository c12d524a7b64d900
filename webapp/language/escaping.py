"""Keeps users' text as text in each format that is exported."""

import re

_LATEX = {char: f"\\{char}" for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "-{}",
    "→": r"$\rightarrow$",
    "–": "--",
    "…": r"\ldots{}",
}


def latex_text(text: str) -> str:
    """pdfLaTeX stops at a character that it has no glyph for, so those go by their code."""
    return "".join(
        _LATEX.get(char)
        or (char if ord(char) < 0x100 and char.isprintable() else f"U+{ord(char):04X}")
        for char in text
    )


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#~&$!]", r"\\\g<0>", text)


def csv_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
