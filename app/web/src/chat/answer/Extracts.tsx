/** Extracts are a document's own characters, which Markdown would change. They stay text. */

import { type ReactNode, use } from "react";
import type { Schema } from "@/api/types";
import { titleOf } from "@/ui/format";
import type { Span } from "@/ui/text";
import classes from "./answer.module.css";
import { type Cited, OpenContext } from "./citing";
import { Marker } from "./Marker";
import { captioned, highlightsOf, type Paragraph, paragraphsOf } from "./paragraphs";

type Citation = Schema<"Citation">;

export function Extracts({ content, citations }: { content: string; citations: Citation[] }) {
  const highlights = highlightsOf(content, citations);
  return paragraphsOf(content).map(({ text, start }) => {
    const ending = / \[(\d+)\]$/.exec(text);
    const number = Number(ending?.[1]);
    if (!ending || !citations.some(({ marker }) => marker === number)) {
      return (
        <p key={start} className={classes.verbatim} dir="auto">
          {text}
        </p>
      );
    }
    const { caption, ...quoted } = captioned({ text: text.slice(0, ending.index), start });
    return (
      <figure key={start} className={classes.extract}>
        {caption && <figcaption dir="auto">{caption}</figcaption>}
        <blockquote dir="auto">
          {highlighted(quoted, highlights)} <Marker number={number} offset={start} />
        </blockquote>
      </figure>
    );
  });
}

function highlighted({ text, start }: Paragraph, highlights: Span[]): ReactNode[] {
  const pieces: ReactNode[] = [];
  let at = 0;
  for (const span of highlights) {
    const [from, to] = [Math.max(span.start - start, at), Math.min(span.end - start, text.length)];
    if (from >= to) continue;
    pieces.push(text.slice(at, from), <mark key={from}>{text.slice(from, to)}</mark>);
    at = to;
  }
  return [...pieces, text.slice(at)];
}

/** `passages` has a paragraph for each of `cited`. They have no numbers, as nothing cites them. */
export function Nearest({ passages, cited }: { passages: Paragraph[]; cited: Cited[] }) {
  const { opened, open } = use(OpenContext);
  return (
    <div className={classes.nearest}>
      <p>
        <strong>Not an answer.</strong> These passages came nearest:
      </p>
      <ul aria-label="Nearest passages">
        {passages.map(captioned).map(({ caption, text, start }, at) => {
          const own = cited[at] as Cited;
          return (
            <li key={start}>
              <button
                type="button"
                dir="auto"
                aria-current={opened?.[0].citation_id === own[0].citation_id}
                onClick={() => open(own)}
              >
                {caption ?? titleOf(own[0].source)}
              </button>
              <p className={classes.verbatim} dir="auto">
                {text}
              </p>
            </li>
          );
        })}
      </ul>
    </div>
  );
}
