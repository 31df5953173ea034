import { Paper, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { More } from "@/ui/DataTable";
import { Loaded, Warnings } from "@/ui/states";
import { useFirst } from "@/ui/useFirst";
import { type Opening, type Passage, PassageCard } from "../PassageCard";
import classes from "../search.module.css";
import { LeftOut } from "./LeftOut";
import { readTrace } from "./reading";
import { Scores } from "./Scores";
import { Steps } from "./Steps";
import { method, why } from "./sentences";

const INCOMPLETE = {
  code: "TRACE_INCOMPLETE",
  message:
    "Some passages that this search found have since been deleted or hidden from you. Ranks count only the rest, and what each side added can no longer be worked out.",
};

interface Props extends Opening {
  traceId: string;
  /** The final ranking. */
  passages: Passage[];
  /** The search is known to have given fewer than it was asked for. */
  hadRoom?: boolean;
  dated?: boolean;
  /** Goes under the ranking. */
  children?: ReactNode;
}

export function Explanation({ traceId, ...props }: Props) {
  const trace = useRead("getTrace", { trace_id: traceId });
  return <Loaded query={trace}>{(found) => <Explained trace={found} {...props} />}</Loaded>;
}

function Explained(props: Omit<Props, "traceId"> & { trace: Schema<"Trace"> }) {
  const { trace, passages, hadRoom = false, children, ...card } = props;
  const { storyOf, incomplete } = readTrace(trace);
  const first = useFirst(passages, 100);
  return (
    <Stack gap="lg">
      <Stack gap="sm">
        <Paper p="md" bg="var(--surface)">
          <Text size="sm">{method(trace)}</Text>
          <Text size="xs" c="dimmed" mt={4}>
            Each bar is a passage's combined score, from 0 to 1. Scores only order the results of
            one search: the first need not be a good answer.
          </Text>
        </Paper>
        <Warnings of={incomplete ? [INCOMPLETE] : []} />
        <ol className={classes.list} aria-label="Ranking">
          {first.rows.map((passage, at) => {
            const story = storyOf(passage.chunk_id);
            return (
              <PassageCard
                key={passage.chunk_id}
                passage={passage}
                query={trace.text}
                rank={at + 1}
                lines={2}
                {...card}
              >
                <Text size="sm" fw={550} mt={4}>
                  {why(story, at + 1, trace)}
                </Text>
                <Scores story={story} trace={trace} />
              </PassageCard>
            );
          })}
        </ol>
        <More of={first} />
        {children}
      </Stack>
      <LeftOut trace={trace} passages={passages} hadRoom={hadRoom} />
      <Steps trace={trace} />
    </Stack>
  );
}
