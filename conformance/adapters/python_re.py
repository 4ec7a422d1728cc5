#!/usr/bin/env python3
"""Python's `re` as a subject of rexam: rexam fuzz --subject-cmd 'python3 python_re.py'"""

from __future__ import annotations

import json
import platform
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from typing import Any

GREETING = {
    "protocol": 1,
    "name": "python-re",
    "version": platform.python_version(),
    # Python 3.14 adds \z, and lets \B match in an empty text.
    "dialect": "python" if (3, 11) <= sys.version_info < (3, 14) else "auto",
    "offsets": "chars",
    "operations": ["replace", "split"],
    "options": ["start", "own-iteration"],
    "unicode": unicodedata.unidata_version,
}
# How the compiler words the limits that have no exception of their own.
LIMITS = (
    "the repetition number is too large",
    "regular expression code size limit exceeded",
    "looks too much behind",
    "too many groups",
)


def matches(regex: re.Pattern[str], text: str, start: int) -> Iterator[re.Match[str]]:
    """Iterate by the protocol's rule, which is not that of `finditer` after an empty match."""
    last_end = None
    while start <= len(text) and (found := regex.search(text, start)):
        is_empty = found.start() == found.end()
        if not is_empty or found.end() != last_end:
            yield found
        start, last_end = found.end() + is_empty, found.end()


def groups(found: re.Match[str]) -> list[tuple[int, int] | None]:
    spans = map(found.span, range(found.re.groups + 1))
    return [None if span == (-1, -1) else span for span in spans]


def rewritten(regex: re.Pattern[str], text: str, request: dict[str, Any]) -> dict[str, object]:
    answers: dict[str, object] = {}
    if "replace" in request:
        try:
            answers["replaced"] = regex.sub(request["replace"], text)
        except (re.error, IndexError) as error:
            answers["bad_template"] = str(error)
    if request.get("split"):
        # `split` puts each match's groups after the piece before it.
        answers["pieces"] = regex.split(text)[:: regex.groups + 1]
    return answers


def result(
    regex: re.Pattern[str], text: str, start: int, request: dict[str, Any]
) -> dict[str, object]:
    """Answer the three searches from one call, since `re` has no others for them."""
    try:
        is_own = request.get("own_iteration")
        every = regex.finditer(text) if is_own else matches(regex, text, start)
        captures = [groups(found) for found in every]
        others = rewritten(regex, text, request)
    except (MemoryError, RecursionError) as error:
        return {"gave_up": repr(error)}
    except Exception as error:  # noqa: BLE001
        return {"panic": repr(error)}
    find = [spans[0] for spans in captures]
    return {"is_match": bool(find), "find": find, "captures": captures, **others}


def reply(request: dict[str, Any]) -> dict[str, object]:
    try:
        regex = re.compile(request["pattern"])
    except (MemoryError, RecursionError) as error:
        return {"unsupported": repr(error)}
    except Exception as error:  # noqa: BLE001
        if str(error).startswith(LIMITS):
            return {"unsupported": str(error)}
        # Flags that exclude each other, as in (?a)(?u), are a ValueError.
        if isinstance(error, (re.error, ValueError)):
            return {"rejected": str(error)}
        return {"panic": repr(error)}
    texts = request["haystacks"]
    starts = request.get("starts", [0] * len(texts))
    return {"results": [result(regex, text, starts[at], request) for at, text in enumerate(texts)]}


def main() -> None:
    warnings.simplefilter("ignore")
    print(json.dumps(GREETING), flush=True)
    for line in sys.stdin.buffer:
        print(json.dumps(reply(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
