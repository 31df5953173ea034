import { memo } from "react";
import { inUnits } from "@/ui/text";
import type { Shown } from "../shown";
import classes from "./answer.module.css";
import { AnswerContext } from "./citing";
import { Markdown } from "./Markdown";
import { Marker } from "./Marker";

type Props = Pick<Shown, "content" | "mode" | "citations" | "claims">;

export const Prose = memo(function Prose({ content, mode, citations, claims: given }: Props) {
  const claims = given.map((claim) => ({ ...claim, ...inUnits(content, claim) }));
  const markers = new Set(citations.map((one) => one.marker));
  return (
    <AnswerContext value={{ citations, claims }}>
      <div className={classes.prose}>
        {mode === "EXTRACTIVE" ? (
          <Extracts content={content} markers={markers} />
        ) : (
          <Markdown
            text={content}
            markers={markers}
            unsupported={claims.filter((claim) => !claim.supported)}
          />
        )}
      </div>
    </AnswerContext>
  );
});

/** These are a document's own characters, which Markdown would change. */
function Extracts({ content, markers }: { content: string; markers: Set<number> }) {
  return Array.from(content.matchAll(/(.+?)(?: \[(\d+)\])?(?:\n\n|$)/gs), (match) => {
    const [whole, words, number] = match;
    return markers.has(Number(number)) ? (
      <blockquote key={match.index} className={classes.extract} dir="auto">
        {words} <Marker number={Number(number)} offset={match.index} />
      </blockquote>
    ) : (
      <p key={match.index} className={classes.verbatim} dir="auto">
        {whole.trimEnd()}
      </p>
    );
  });
}
