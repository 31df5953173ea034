/** Reads the paragraphs that `app/conversations/extracts.py` writes. None holds a blank line. */

import type { Schema } from "@/api/types";
import { inUnits, type Span } from "@/ui/text";
import { byMarker } from "./citing";

type Citation = Schema<"Citation">;

const PARAGRAPH = "\n\n";
const CAPTION = /^From ([^\n]+):\n/;
const WORD = /[\p{L}\p{N}]+/gu;

export interface Paragraph {
  text: string;
  /** In UTF-16 units of the answer. */
  start: number;
}

export function paragraphsOf(content: string): Paragraph[] {
  let next = 0;
  return content.split(PARAGRAPH).map((text) => {
    const start = next;
    next += text.length + PARAGRAPH.length;
    return { text, start };
  });
}

/** Takes the line that names the source, if there is one, off an extract. */
export function captioned({ text, start }: Paragraph): Paragraph & { caption?: string } {
  const [line = "", caption] = CAPTION.exec(text) ?? [];
  return { caption, text: text.slice(line.length), start: start + line.length };
}

/** An answer with `count` nearest passages ends with a label, then a paragraph for each. */
export function splitNearest(content: string, count: number) {
  const all = count ? paragraphsOf(content) : [];
  const label = all.at(-count - 1);
  if (!label) return { said: content, passages: [] };
  return { said: content.slice(0, label.start).trimEnd(), passages: all.slice(-count) };
}

/** The words that answer, in order, in UTF-16 units. */
export function highlightsOf(content: string, citations: Citation[]): Span[] {
  return citations
    .flatMap(({ highlights = [] }) => highlights.map((span) => inUnits(content, span)))
    .sort((a, b) => a.start - b.start);
}

/**
 * Orders each marker's citations so that the stretch which holds the highlighted words is first.
 * Highlights belong to the marker as a whole, and a quote keeps markup that its extract has lost,
 * so the stretch is found by the words around the highlight.
 */
export function bestFirst(content: string, citations: Citation[]): Citation[] {
  if (!citations.some((one) => one.highlights?.length)) return citations;
  return byMarker(citations).flatMap((own) => {
    const [highlight] = highlightsOf(content, own);
    if (!highlight) return own;
    const before = content.slice(0, highlight.start).split(/\n| …/).at(-1);
    const [rest] = content.slice(highlight.start).split(/\n| …| \[\d+\]/);
    const around = `${before}${rest}`.match(WORD) ?? [];
    const shared = ({ quote }: Citation) => {
      const quoted = new Set(quote.match(WORD));
      return around.filter((word) => quoted.has(word)).length;
    };
    return own.sort((a, b) => shared(b) - shared(a));
  });
}
