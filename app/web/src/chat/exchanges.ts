import type { Schema } from "@/api/types";

/** What one run was asked, and what it answered. */
export interface Exchange {
  runId: string;
  /** The question, then whatever was said to steer the answer. */
  said: Schema<"Message">[];
  answer?: Schema<"Message">;
  superseded: boolean;
}

export function exchangesOf(messages: Schema<"Message">[]): Exchange[] {
  const byRun = new Map<string, Exchange>();
  for (const message of messages) {
    const { run_id: runId, superseded } = message;
    const exchange = byRun.get(runId) ?? { runId, said: [], superseded };
    byRun.set(runId, exchange);
    if (message.role === "USER") exchange.said.push(message);
    else exchange.answer = message;
  }
  return [...byRun.values()];
}

/** An answer that broke off has no outcome. One from a transcript has no mode either. */
export function isWhole(answer?: Schema<"Message">): boolean {
  return Boolean(answer && (answer.outcome || !answer.mode));
}
