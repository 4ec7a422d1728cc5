#!/usr/bin/env node
// Node's RegExp as a subject of rexam: rexam fuzz --subject-cmd 'node node.js'
"use strict";

// V8 throws a SyntaxError for these limits too, and for some not before the first search.
const LIMIT = /: (Regular expression too large|Stack overflow|Too many captures)$/;

function isLimit(error) {
  return error instanceof RangeError || LIMIT.test(error.message);
}

/** Whether the engine has the syntax of ES2025, as Node 23 and later do. */
function hasModifiers() {
  try {
    new RegExp("(?i:a)");
    return true;
  } catch {
    return false;
  }
}

/** Iterates by the protocol's rule, which is not that of `matchAll` after an empty match. */
function* matches(regex, text, start) {
  let lastEnd = null;
  while (start <= text.length) {
    regex.lastIndex = start;
    const found = regex.exec(text);
    if (found === null) return;
    const end = found.index + found[0].length;
    const isEmpty = end === found.index;
    if (!isEmpty || end !== lastEnd) yield found;
    const next = isEmpty ? end + (text.codePointAt(end) > 0xffff ? 2 : 1) : end;
    // V8 backs up from inside a surrogate pair, and could then find one match for ever.
    if (next <= start) return;
    start = next;
    lastEnd = end;
  }
}

function everywhere(regex) {
  return regex.global ? regex : new RegExp(regex, `${regex.flags}g`);
}

function rewritten(regex, text, { replace, split }) {
  const answers = {};
  if (replace !== undefined) answers.replaced = text.replace(everywhere(regex), replace);
  if (split) {
    // `split` puts each match's groups after the piece before it.
    const stride = new RegExp(`|${regex.source}`, regex.flags).exec("").length;
    answers.pieces = text.split(regex).filter((_, index) => index % stride === 0);
  }
  return answers;
}

function result(plain, withIndices, text, start, asks) {
  const span = (found) => [found.index, found.index + found[0].length];
  const groups = (found) => Array.from(found.indices, (group) => group ?? null);
  const all = (regex) => {
    regex.lastIndex = 0;
    return asks.own_iteration ? text.matchAll(everywhere(regex)) : matches(regex, text, start);
  };
  try {
    plain.lastIndex = start;
    return {
      is_match: plain.test(text),
      find: Array.from(all(plain), span),
      captures: Array.from(all(withIndices), groups),
      ...rewritten(plain, text, asks),
    };
  } catch (error) {
    return isLimit(error) ? { gave_up: error.message } : { panic: String(error) };
  }
}

function reply({ pattern, haystacks, flags = "u", starts = [], ...asks }) {
  try {
    // Without `g` or `y`, a search ignores `lastIndex`.
    const searching = flags.includes("y") ? flags : `${flags}g`;
    const plain = new RegExp(pattern, searching);
    const withIndices = new RegExp(pattern, `${searching}d`);
    const answer = (text, index) => result(plain, withIndices, text, starts[index] ?? 0, asks);
    return { results: haystacks.map(answer) };
  } catch (error) {
    if (isLimit(error)) return { unsupported: error.message };
    return error instanceof SyntaxError ? { rejected: error.message } : { panic: String(error) };
  }
}

function send(message) {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

send({
  protocol: 1,
  name: "node",
  version: process.versions.node,
  dialect: hasModifiers() ? "ecmascript" : "ecmascript-2024",
  unicode: process.versions.unicode,
  flags: true,
  offsets: "utf16",
  operations: ["replace", "split"],
  options: ["start", "own-iteration", "surrogates"],
});

// Some versions of `readline` also end a line at U+2028, which JSON leaves unescaped.
let unfinished = "";
process.stdin.setEncoding("utf8");
process.stdin.on("data", (chunk) => {
  const lines = chunk.split("\n");
  lines[0] = unfinished + lines[0];
  unfinished = lines.pop();
  for (const line of lines) send(reply(JSON.parse(line)));
});
process.stdin.on("end", () => {
  if (unfinished !== "") send(reply(JSON.parse(unfinished)));
});
