#!/usr/bin/env python3
"""RE2 as a subject of rexam: rexam fuzz --subject-cmd 'python3 google_re2.py'

It searches UTF-8 bytes, since for a `str` the binding rounds an offset that is inside a character.
"""

from __future__ import annotations

import importlib
import importlib.metadata
import json
import sys
from collections.abc import Iterator
from typing import Any

try:
    # The binding has no type hints.
    re2: Any = importlib.import_module("re2")
    VERSION = importlib.metadata.version("google-re2")
except ImportError as missing:
    print(f"error: {missing}; run: {sys.executable} -m pip install google-re2", file=sys.stderr)
    sys.exit(2)

GREETING = {"protocol": 1, "name": "re2", "version": VERSION, "dialect": "re2"}


def next_code_point(text: bytes, at: int) -> int:
    at += 1
    while at < len(text) and text[at] & 0xC0 == 0x80:
        at += 1
    return at


def matches(regex: Any, text: bytes) -> Iterator[list[tuple[int, int] | None]]:
    """Yield the groups of each match by the protocol's rule. `finditer` would step by bytes."""
    start, last_end = 0, None
    while start <= len(text) and (found := regex.search(text, start)):
        is_empty = found.start() == found.end()
        if not is_empty or found.end() != last_end:
            spans = map(found.span, range(regex.groups + 1))
            yield [None if span == (-1, -1) else span for span in spans]
        last_end = found.end()
        start = next_code_point(text, last_end) if is_empty else last_end


def result(regex: Any, text: bytes) -> dict[str, object]:
    """Answer all three operations from `search`, since the binding has no other call for them."""
    try:
        captures = list(matches(regex, text))
    except MemoryError as error:
        return {"gave_up": repr(error)}
    except Exception as error:  # noqa: BLE001
        return {"panic": repr(error)}
    find = [spans[0] for spans in captures]
    return {"is_match": bool(find), "find": find, "captures": captures}


def reply(pattern: str, haystacks: list[str]) -> dict[str, object]:
    options = re2.Options()
    options.log_errors = False
    try:
        regex = re2.compile(pattern.encode(), options)
    except re2.error as error:
        message = error.args[0].decode(errors="replace")
        if message.startswith("unexpected error"):
            return {"panic": message}
        return {"unsupported" if message.startswith("pattern too large") else "rejected": message}
    return {"results": [result(regex, text.encode()) for text in haystacks]}


def main() -> None:
    print(json.dumps(GREETING), flush=True)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        print(json.dumps(reply(request["pattern"], request["haystacks"])), flush=True)


if __name__ == "__main__":
    main()
