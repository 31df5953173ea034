import { Box, Progress } from "@mantine/core";
import type { ReactNode } from "react";
import type { Schema } from "@/api/types";
import classes from "../search.module.css";
import { ran, type Standing, type Story } from "./reading";
import { ordinal } from "./sentences";

const WORDS = "brand.5";
const MEANING = "indigo.5";

const figure = (score: number) => score.toFixed(2);

/** One passage's combined score as a bar, and where it stood in each stage that ran. */
export function Scores({ story, trace }: { story: Story; trace: Schema<"Trace"> }) {
  const { keyword, semantic, multilingual, fusion, selection, rerank, parts } = story;
  const bars = parts
    ? [
        { color: WORDS, score: parts.words },
        { color: MEANING, score: parts.meaning },
      ]
    : [{ color: "gray.6", score: selection?.score ?? 0 }];
  return (
    <>
      <Progress.Root size="md" aria-hidden>
        {bars.map(
          ({ color, score }) =>
            score > 0 && (
              <Progress.Section key={color} value={score * 100} color={color} withAria={false} />
            ),
        )}
      </Progress.Root>
      <dl className={classes.stages}>
        {ran(trace, "keyword") && (
          <Stage name="Words" color={parts && WORDS} standing={keyword}>
            {parts && `, adds ${figure(parts.words)}`}
          </Stage>
        )}
        {ran(trace, "semantic") && (
          <Stage name="Meaning" color={parts && MEANING} standing={semantic}>
            {parts && `, adds ${figure(parts.meaning)}`}
          </Stage>
        )}
        {ran(trace, "multilingual") && <Stage name="Across languages" standing={multilingual} />}
        {fusion && <Stage name="Combined" standing={fusion} />}
        {selection?.rank !== fusion?.rank && (
          <Stage name={story.edition ? "Selected" : "Without duplicates"} standing={selection} />
        )}
        {rerank && <Stage name="Reranker" standing={rerank} />}
      </dl>
    </>
  );
}

interface StageProps {
  name: string;
  standing: Standing | undefined;
  color?: string;
  children?: ReactNode;
}

function Stage({ name, standing, color, children }: StageProps) {
  return (
    <div>
      <dt>
        {color && <Box w={8} h={8} bdrs={2} bg={color} />}
        {name}
      </dt>
      <dd>
        {standing ? (
          <>
            <b>{ordinal(standing.rank)}</b> at {figure(standing.score)}
            {children}
          </>
        ) : (
          "Not found"
        )}
      </dd>
    </div>
  );
}
