"""Python values as the YAML that the case reader takes."""

import json
import numbers
import os
import re
from collections.abc import Mapping, Sequence

from gridwave._errors import InputError

# JSON leaves these as they are, and YAML would refuse them or take them for line ends.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


class Verbatim(str):
    """Text that is YAML already."""


def to_yaml(value: object) -> str:
    """One line of YAML. Text stays text, and a number keeps every bit."""
    if isinstance(value, Verbatim):
        return value
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if value is None or isinstance(value, bool | str):
        text = json.dumps(value, ensure_ascii=False)
        return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).replace("inf", ".inf")
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{to_yaml(k)}: {to_yaml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return "[" + ", ".join(map(to_yaml, value)) + "]"
    raise InputError(
        f"a case cannot hold {value!r}; give a real number, text, a flag, None, a list or a dict"
    )


def to_settings(values: Mapping[str, object]) -> list[tuple[str, str]]:
    """Paths, each with its value as YAML."""
    if not isinstance(values, Mapping) or not all(isinstance(path, str) for path in values):
        raise TypeError(f"expected a dict such as {{'inv.p_ref': 0.5}}, not {values!r}")
    return [(path, to_yaml(value)) for path, value in values.items()]
