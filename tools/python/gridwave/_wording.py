"""The engine's messages name the command's options. Here they become Python's arguments."""

from __future__ import annotations

import re

_PHRASES = {
    r"--allow-code \(allow_code=True in Python[^)]*\)": "allow_code=True",
    r"--map time=COLUMN": 'map={"time": COLUMN}',
    r"--map SIGNAL=COLUMN": "map={SIGNAL: COLUMN}",
    r"--scale (\S+)=FACTOR": r'scale={"\1": FACTOR}',
    r"--set (\S+)=null": r'override({"\1": None})',
    r"^--set\b": "override",
    r"with --set\b": "with override()",
    r"(give|needs|with|add) --(restart|allow-code)\b": r"\1 --\2=True",
    r"another folder with -o\b": "another folder",
    r"(?:name the RAW file, and this one) after --": "name the RAW file, and this one as --",
    r"'gridwave run CASE -o OUT.h5'": "gridwave.run(case).save(path)",
    r"'gridwave (modes|response|flow|sweep)'": r"gridwave.\1()",
}
_RENAMED = {"from": "start", "to": "stop", "seq": "sequence"}
_OPTIONS = (
    "abs-tol|allow-code|around|binary|depth|digits|dyr|every|frequency|from|limits|lines|loads|map|"
    "max-xr|models|rel-tol|restart|scale|seq|shift|si|signals|time-tol|to|unit-row|units|x"
)
# What stands in quotes or in a path is the user's own.
_OPTION = re.compile(rf"(?<![^\s(])--({_OPTIONS})(?![\w/-]|\.\w)")


def in_python_terms(message: str) -> str:
    for phrase, replacement in _PHRASES.items():
        message = re.sub(phrase, replacement, message)
    return _OPTION.sub(_argument, message)


def _argument(option: re.Match[str]) -> str:
    name = _RENAMED.get(option[1], option[1].replace("-", "_"))
    return name if option.string.startswith("=", option.end()) else f"`{name}`"
