"""The engine's text as Python's users need it: with keywords where it names the command's flags."""

import re

from ._options import CompareOptions, FitOptions, ReadOptions, WinOptions

_GROUPS = (ReadOptions, FitOptions, WinOptions, CompareOptions)
KEYWORDS: frozenset[str] = frozenset({"opinions", "stubbornness", "target"}).union(
    *(group.__optional_keys__ for group in _GROUPS)
)

#: A row of a table or a quotation, which hold the user's own text, or else a flag.
_TEXT_OR_FLAG = re.compile(r'^  .*$|"(?:[^"\\\n]|\\.)*"|(?<![\w-])--([a-z]+(?:-[a-z]+)*)', re.MULTILINE)


def with_keywords(text: str) -> str:
    def respell(found: re.Match[str]) -> str:
        keyword = (found[1] or "").replace("-", "_")
        return f"`{keyword}`" if keyword in KEYWORDS else found[0]

    return _TEXT_OR_FLAG.sub(respell, text.replace("--seeds-out or --json lists all", "`seeds` lists all"))
