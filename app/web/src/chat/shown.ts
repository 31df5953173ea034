/** An answer as it is shown, whether it is stored or still arriving. */

import type { Schema } from "@/api/types";

export interface Shown {
  content: string;
  reasoning: string;
  mode?: Schema<"AnswerMode"> | null;
  citations: Schema<"Citation">[];
  claims: Schema<"Claim">[];
  toolRunIds: string[];
  /** Calls that never became tool runs. Only the stream tells of them. */
  refusals: Schema<"Notice">[];
}

export const NOTHING: Shown = {
  content: "",
  reasoning: "",
  citations: [],
  claims: [],
  toolRunIds: [],
  refusals: [],
};

export function stored({ content, mode, citations, claims, parts }: Schema<"Message">): Shown {
  const reasoning = parts.find((part) => part.type === "REASONING")?.text ?? "";
  const toolRunIds = parts.flatMap((part) => part.tool_run_id ?? []);
  return { content, reasoning, mode, citations, claims, toolRunIds, refusals: [] };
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
    case "response.completed": {
      const { content, mode, citations, claims = [] } = event;
      return { ...shown, content, mode, citations, claims };
    }
    default:
      return shown;
  }
}
