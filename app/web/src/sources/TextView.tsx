import { Button } from "@mantine/core";
import { type ReactNode, useMemo, useState } from "react";
import { useRead } from "@/api/hooks";
import { Loaded } from "@/ui/states";
import { inUnits, type Span } from "@/ui/text";
import { reveal } from "./reveal";
import type { Version } from "./source";
import classes from "./source.module.css";

// Laying out a whole book would take seconds.
const STEP = 30_000;

interface Props {
  address: Version;
  spans: Span[];
}

export function TextView({ address, spans }: Props) {
  const read = useRead("getDocumentText", address, {
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 30_000,
  });
  return (
    <section className={classes.paper} aria-label="Text" tabIndex={0}>
      <Loaded query={read}>{({ text }) => <Excerpt text={text} spans={spans} />}</Loaded>
    </section>
  );
}

function Excerpt({ text, spans }: { text: string; spans: Span[] }) {
  const given = useMemo(() => spans.map((span) => inUnits(text, span)), [text, spans]);
  const marks = [...given].sort((a, b) => a.start - b.start);
  // The first span is the one to scroll to, wherever it stands.
  const revealed = marks.find(({ end }) => end > (given[0]?.start ?? 0));
  const [before, setBefore] = useState(STEP);
  const [after, setAfter] = useState(STEP);
  const from = cutNear(text, (marks[0]?.start ?? 0) - before);
  const to = cutNear(text, (marks.at(-1)?.end ?? 0) + after);

  const pieces: ReactNode[] = [];
  let at = from;
  for (const { start, end } of marks) {
    if (end <= at) continue;
    pieces.push(
      text.slice(at, start),
      <mark key={end} ref={end === revealed?.end ? reveal : undefined}>
        {text.slice(Math.max(start, at), end)}
      </mark>,
    );
    at = end;
  }
  return (
    <>
      {from > 0 && (
        <Button fullWidth variant="light" mb="md" onClick={() => setBefore(before + 4 * STEP)}>
          Show earlier text
        </Button>
      )}
      <div className={classes.text}>
        {pieces}
        {text.slice(at, to)}
      </div>
      {to < text.length && (
        <Button fullWidth variant="light" mt="md" onClick={() => setAfter(after + 4 * STEP)}>
          Show more
        </Button>
      )}
    </>
  );
}

/** The start of a line if one is near, and never the middle of a character. */
function cutNear(text: string, at: number): number {
  if (at <= 0 || at >= text.length) return Math.min(Math.max(at, 0), text.length);
  const ahead = text.slice(at, at + 2000);
  return at + (ahead.indexOf("\n") + 1 || (/^[\udc00-\udfff]/.test(ahead) ? 1 : 0));
}
