/** Reads cases from JSON or JSON Lines. Each error names its line. */

import { ApiError } from "@/api/client";
import type { Schema } from "@/api/types";
import { count } from "@/ui/format";

const MOST_CASES = 20_000;
const TOKENS = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}[\]\n]/g;
const LIST_START = /^\s*\[|"cases"\s*:\s*\[/;

interface Piece {
  line: number;
  text: string;
}

const fault = (line: number, problem: string) => new Error(`Line ${count(line)}: ${problem}`);
const lineAt = (text: string, at: number) => text.slice(0, at).split("\n").length;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The items of the JSON list that opens just before `from`, each with the line it starts on. */
function piecesOfList(text: string, from: number): Piece[] {
  const pieces: Piece[] = [];
  let [line, depth] = [lineAt(text, from), 0];
  let start = { line, at: from };
  let previousEnd = from;
  const requireBetween = (at: number, pattern: RegExp) => {
    if (pattern.test(text.slice(previousEnd, at))) return;
    throw fault(line, "the list should hold only cases in { }, with one comma between each two.");
  };
  for (const { 0: token, index } of text.slice(from).matchAll(TOKENS)) {
    const at = from + index;
    if (token === "\n") line++;
    else if (token === "{" || token === "[") {
      if (depth++) continue;
      requireBetween(at, pieces.length ? /^\s*,\s*$/ : /^\s*$/);
      start = { line, at };
    } else if (token === "}" || token === "]") {
      if (!depth) {
        requireBetween(at, /^\s*$/);
        if (parsed(text) !== undefined) return pieces;
        throw fault(line, "the text around the list is not valid JSON.");
      }
      if (--depth) continue;
      previousEnd = at + 1;
      pieces.push({ line: start.line, text: text.slice(start.at, previousEnd) });
      recordOf(pieces.at(-1) as Piece);
    }
  }
  throw depth
    ? fault(start.line, "this case is never closed.")
    : fault(line, "the list needs a closing ].");
}

function piecesOf(text: string): Piece[] {
  const list = LIST_START.exec(text);
  if (list) return piecesOfList(text, list.index + list[0].length);
  const lines = text.split("\n").map((one, at) => ({ line: at + 1, text: one }));
  const filled = lines.filter((one) => one.text.trim());
  // One case may be spread over several lines.
  return filled[0] && parsed(text) !== undefined ? [{ line: filled[0].line, text }] : filled;
}

function recordOf({ line, text }: Piece): Record<string, unknown> {
  const value = parsed(text);
  if (value === undefined)
    throw fault(line, "this is not valid JSON. Check its quotes and commas.");
  if (!value || typeof value !== "object" || Array.isArray(value)) {
    throw fault(line, 'a case looks like {"query": "…"}.');
  }
  return { ...value };
}

/** As in the command line's files, ids may be left out and `relevant` may be a list. */
function caseOf(piece: Piece, number: number): Schema<"EvaluationCase"> {
  const { id, question, query = question, ...rest } = recordOf(piece);
  if (typeof query !== "string" || !query.trim()) {
    throw fault(piece.line, 'the case needs a "query" with the question.');
  }
  if (id != null && typeof id === "object") throw fault(piece.line, '"id" should be text.');
  for (const name of ["relevant", "answers", "forbidden"]) {
    if (typeof rest[name] === "string") rest[name] = [rest[name]];
  }
  if (Array.isArray(rest.relevant)) {
    rest.relevant = Object.fromEntries(rest.relevant.map((name) => [name, 1]));
  }
  // The service checks the rest, and `located` turns what it finds into a line.
  return { ...rest, id: String(id ?? number), query };
}

export function readCases(given: string) {
  const pieces = piecesOf(given.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"));
  if (!pieces.length) throw new Error("There are no cases. Choose a file, or paste some.");
  if (pieces.length > MOST_CASES) {
    throw new Error(
      `A dataset holds up to ${count(MOST_CASES)} cases, not ${count(pieces.length)}.`,
    );
  }
  const firstLines = new Map<string, number>();
  const cases = pieces.map((piece, at) => {
    const one = caseOf(piece, at + 1);
    const earlier = firstLines.get(one.id);
    if (earlier) throw fault(piece.line, `the id "${one.id}" is already used on line ${earlier}.`);
    firstLines.set(one.id, piece.line);
    return one;
  });
  const located = (error: unknown) => {
    const problem = error instanceof ApiError ? error.details.fields?.[0] : undefined;
    const [, at, field] = problem?.field.match(/^cases\.(\d+)\.(.+)/) ?? [];
    const piece = pieces[Number(at)];
    return piece ? fault(piece.line, `"${field}": ${problem?.message}`) : error;
  };
  return { cases, located };
}
