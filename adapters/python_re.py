#!/usr/bin/env python3
"""Python's `re` as a subject of rexam: rexam fuzz --subject-cmd 'python3 adapters/python_re.py'"""

from __future__ import annotations

import json
import platform
import re
import sys
import warnings
from collections.abc import Iterator

# What `re` lacks, or defines otherwise than PCRE2 on purpose.
WITHOUT = """posix-class property extra-class set-operation branch-reset variable-lookbehind soft-end
    word-edge search-start keep newline grapheme call test-condition define verb setting
    inline-flags swap-greed other-flag spelling multi-line non-ascii"""
GREETING = {
    "protocol": 1,
    "name": "python-re",
    "version": platform.python_version(),
    "dialect": "pcre2",
    "offsets": "chars",
    "without": WITHOUT.split(),
}


def matches(regex: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """Iterate by the protocol's rule, which is not that of `finditer` after an empty match."""
    start, last_end = 0, None
    while start <= len(text) and (found := regex.search(text, start)):
        is_empty = found.start() == found.end()
        if not is_empty or found.end() != last_end:
            yield found
        start, last_end = found.end() + is_empty, found.end()


def result(regex: re.Pattern[str], text: str) -> dict[str, object]:
    is_plain = text.isascii() and not re.search(r"[\x1c-\x1f]", text)
    if not is_plain and re.search(r"\\[bBsSwW]|\(\?[a-z]*i", regex.pattern):
        return {"gave_up": "re has its own word, space and case beyond plain ASCII"}
    spans = [[found.span(g) for g in range(regex.groups + 1)] for found in matches(regex, text)]
    return {"captures": [[span if span[0] >= 0 else None for span in each] for each in spans]}


def reply(pattern: str, haystacks: list[str]) -> dict[str, object]:
    try:
        regex = re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        return {"rejected": str(error)}
    try:
        return {"results": [result(regex, text) for text in haystacks]}
    except SystemError as error:
        return {"panic": str(error)}


def main() -> None:
    warnings.simplefilter("ignore")
    print(json.dumps(GREETING), flush=True)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        print(json.dumps(reply(request["pattern"], request["haystacks"])), flush=True)


if __name__ == "__main__":
    main()
