#!/usr/bin/env python3
"""RE2 as a subject of rexam: rexam fuzz --subject-cmd 'python3 google_re2.py'

It searches UTF-8 bytes, since for a `str` the binding rounds an offset that is inside a character.
The binding's `sub` follows Python's rules, so RE2's own `GlobalReplace` is called directly.
"""

from __future__ import annotations

import contextlib
import ctypes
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

# The C++ functions, by the names that GCC's standard library gives them. The names fix the layouts
# of `View` and `String`.
VIEW = "St17basic_string_viewIcSt11char_traitsIcEE"
STRING = "NSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE"
SYMBOLS = {
    "construct": f"_ZN3re23RE2C1E{VIEW}",
    "destroy": "_ZN3re23RE2D1Ev",
    "check": f"_ZNK3re23RE218CheckRewriteStringE{VIEW}PNSt7__cxx1112basic_stringIcS3_SaIcEEE",
    "replace": f"_ZN3re23RE213GlobalReplaceEP{STRING}ERKS0_St17basic_string_viewIcS4_E",
    "assign": f"_Z{STRING}6assignEPKcm",
    "dispose": f"_Z{STRING}10_M_disposeEv",
}
# Several times the size of an `RE2` object.
OBJECT_WORDS = 256


class View(ctypes.Structure):
    _fields_ = (("size", ctypes.c_size_t), ("data", ctypes.c_char_p))


class String(ctypes.Structure):
    _fields_ = (("data", ctypes.c_void_p), ("size", ctypes.c_size_t), ("own", ctypes.c_char * 16))


def native_functions() -> dict[str, Any]:
    """Return none if the binding was built with another standard library, or hides RE2's names."""
    try:
        library = ctypes.CDLL(re2._re2.__file__)
        functions = {name: library[symbol] for name, symbol in SYMBOLS.items()}
    except (OSError, AttributeError):
        return {}
    functions["check"].restype = ctypes.c_bool
    return functions


NATIVE = native_functions()


@contextlib.contextmanager
def native_string(text: bytes) -> Iterator[String]:
    string = String()
    string.data = ctypes.addressof(string) + String.own.offset
    NATIVE["assign"](ctypes.byref(string), text, ctypes.c_size_t(len(text)))
    try:
        yield string
    finally:
        NATIVE["dispose"](ctypes.byref(string))


@contextlib.contextmanager
def native_regex(pattern: bytes) -> Iterator[object]:
    regex = (ctypes.c_uint64 * OBJECT_WORDS)()
    NATIVE["construct"](regex, View(len(pattern), pattern))
    try:
        yield regex
    finally:
        NATIVE["destroy"](regex)


def template_fault(regex: object, template: bytes) -> str | None:
    with native_string(b"") as why:
        is_valid = NATIVE["check"](regex, View(len(template), template), ctypes.byref(why))
        return None if is_valid else ctypes.string_at(why.data, why.size).decode(errors="replace")


def global_replace(regex: object, text: bytes, template: bytes) -> bytes:
    with native_string(text) as string:
        NATIVE["replace"](ctypes.byref(string), regex, View(len(template), template))
        return ctypes.string_at(string.data, string.size)


def replaced(regex: object, text: bytes, template: bytes) -> dict[str, object]:
    """A part of a character cannot be sent, and becomes U+FFFD."""
    if (fault := template_fault(regex, template)) is not None:
        return {"bad_template": fault}
    return {"replaced": global_replace(regex, text, template).decode(errors="replace")}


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
    """Answer the three searches from `search`, since the binding has no other call for them."""
    try:
        captures = list(matches(regex, text))
    except MemoryError as error:
        return {"gave_up": repr(error)}
    except Exception as error:  # noqa: BLE001
        return {"panic": repr(error)}
    find = [spans[0] for spans in captures]
    return {"is_match": bool(find), "find": find, "captures": captures}


def set_results(patterns: list[bytes], texts: list[bytes], options: Any) -> dict[str, object]:
    regexes = re2.Set.SearchSet(options)
    for pattern in patterns:
        regexes.Add(pattern)
    try:
        regexes.Compile()
    except re2.error as error:
        return {"unsupported": str(error)}
    return {"results": [{"set": sorted(regexes.Match(text) or [])} for text in texts]}


def reply(request: dict[str, Any]) -> dict[str, object]:
    is_set = "patterns" in request
    patterns = [own.encode() for own in (request["patterns"] if is_set else [request["pattern"]])]
    texts = [text.encode() for text in request["haystacks"]]
    options = re2.Options()
    options.log_errors = False
    try:
        # A set does not say why it refuses a pattern.
        regexes = [re2.compile(pattern, options) for pattern in patterns]
    except re2.error as error:
        message = error.args[0].decode(errors="replace")
        if message.startswith("unexpected error"):
            return {"panic": message}
        return {"unsupported" if message.startswith("pattern too large") else "rejected": message}
    if is_set:
        return set_results(patterns, texts, options)
    results = [result(regexes[0], text) for text in texts]
    if NATIVE and "replace" in request:
        with native_regex(patterns[0]) as regex:
            for own, text in zip(results, texts):
                own.update(replaced(regex, text, request["replace"].encode()))
    return {"results": results}


def main() -> None:
    operations = ["replace", "set"] if NATIVE else ["set"]
    print(json.dumps({**GREETING, "operations": operations}), flush=True)
    for line in sys.stdin.buffer:
        print(json.dumps(reply(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
