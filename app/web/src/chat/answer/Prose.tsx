import { memo } from "react";
import { inUnits } from "@/ui/text";
import type { Shown } from "../shown";
import classes from "./answer.module.css";
import { AnswerContext, byMarker } from "./citing";
import { Extracts, Nearest } from "./Extracts";
import { Markdown } from "./Markdown";
import { splitNearest } from "./paragraphs";

type Props = Pick<Shown, "content" | "mode" | "citations" | "claims" | "nearest">;

export const Prose = memo(function Prose({ content, mode, citations, ...given }: Props) {
  const claims = given.claims.map((claim) => ({ ...claim, ...inUnits(content, claim) }));
  const nearest = byMarker(given.nearest);
  const { said, passages } = splitNearest(content, nearest.length);
  return (
    <AnswerContext value={{ citations, claims }}>
      <div className={classes.prose}>
        {mode === "EXTRACTIVE" ? (
          <Extracts content={said} citations={citations} />
        ) : (
          <Markdown
            text={said}
            markers={new Set(citations.map((one) => one.marker))}
            unsupported={claims.filter((claim) => !claim.supported)}
          />
        )}
      </div>
      {passages.length > 0 && <Nearest passages={passages} cited={nearest} />}
    </AnswerContext>
  );
});
