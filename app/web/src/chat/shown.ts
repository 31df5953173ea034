/** An answer as it is shown, whether it is stored or still arriving. */

import type { Schema } from "@/api/types";
import { bestFirst } from "./answer/paragraphs";

export interface Shown {
  content: string;
  reasoning: string;
  mode?: Schema<"AnswerMode"> | null;
  citations: Schema<"Citation">[];
  claims: Schema<"Claim">[];
  /** When nothing answers, the passages that came closest. */
  nearest: Schema<"Citation">[];
  toolRunIds: string[];
  /** Calls that never became tool runs. Only the stream tells of them. */
  refusals: Schema<"Notice">[];
}

export const NOTHING: Shown = {
  content: "",
  reasoning: "",
  citations: [],
  claims: [],
  nearest: [],
  toolRunIds: [],
  refusals: [],
};

type Finished = Pick<Schema<"Message">, "content" | "mode" | "citations" | "nearest"> &
  Partial<Pick<Shown, "claims">>;

function finished({ content, mode, citations, claims = [], nearest = [] }: Finished) {
  return { content, mode, citations: bestFirst(content, citations), claims, nearest };
}

export function stored(message: Schema<"Message">): Shown {
  const { parts } = message;
  const reasoning = parts.find((part) => part.type === "REASONING")?.text ?? "";
  const toolRunIds = parts.flatMap((part) => part.tool_run_id ?? []);
  return { ...finished(message), reasoning, toolRunIds, refusals: [] };
}

export function after(shown: Shown, event: Schema<"RunEvent">): Shown {
  // A source has been hidden, so what came before must go as well.
  if ("redacted" in event && event.redacted) return NOTHING;
  switch (event.type) {
    case "response.delta":
      return { ...shown, content: shown.content + event.text };
    case "reasoning.delta":
      return { ...shown, reasoning: shown.reasoning + event.text };
    case "citation.provisional": {
      const { source } = event;
      return source ? { ...shown, citations: [...shown.citations, { ...event, source }] } : shown;
    }
    case "tool.call":
      return event.tool_run_id
        ? { ...shown, toolRunIds: [...shown.toolRunIds, event.tool_run_id] }
        : { ...shown, refusals: shown.refusals.concat(event.error ?? []) };
    case "approval.required":
      // A delegated task's call shows only through its approval.
      return { ...shown, toolRunIds: [...new Set([...shown.toolRunIds, event.tool_run_id])] };
    case "response.completed":
      return { ...shown, ...finished(event) };
    default:
      return shown;
  }
}
