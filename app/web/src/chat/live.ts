/** Follows a run. Its events are stored, so a reload or a lost connection only reads them again. */

import { createParser } from "eventsource-parser";
import { useEffect, useState } from "react";
import { ApiError, type Client, pause } from "@/api/client";
import { refresh, useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { after, NOTHING, type Shown } from "./shown";

type Event = Schema<"RunEvent">;
type Address = { conversation_id: string; run_id: string };

const ENDINGS = new Set(["response.completed", "run.failed", "run.cancelled"]);
// The service sends a comment every second, so silence means that the connection is dead.
const SILENCE_MS = 15_000;
const RECONNECT_MS = 1_000;

/** The events after `sequence`, as many at a time as have arrived. */
async function* read(client: Client, address: Address, sequence: number, ended: AbortSignal) {
  const silence = new AbortController();
  const signal = AbortSignal.any([ended, silence.signal]);
  const headers = { Accept: "text/event-stream", "Last-Event-ID": String(sequence) };
  const batch: Event[] = [];
  const parser = createParser({ onEvent: ({ data }) => batch.push(JSON.parse(data)) });
  const { body } = await client.send("streamEvents", address, { headers, signal });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  while (reader) {
    const timer = setTimeout(() => silence.abort(), SILENCE_MS);
    const { value } = await reader.read().finally(() => clearTimeout(timer));
    if (value === undefined) return;
    parser.feed(value);
    yield batch.splice(0);
  }
}

export interface Live {
  shown: Shown;
  connected: boolean;
}

/** `runId` is the run that has not ended, if there is one. */
export function useLive(conversationId: string, runId: string | undefined): Live {
  const client = useClient();
  const [live, setLive] = useState<Live & { runId: string }>();

  useEffect(() => {
    if (!runId) return;
    const address = { conversation_id: conversationId, run_id: runId };
    const ended = new AbortController();
    let shown = NOTHING;
    let sequence = 0;
    const show = (connected: boolean) =>
      ended.signal.aborted || setLive({ runId, shown, connected });

    /** True once there is no more to read. */
    async function follow(): Promise<boolean> {
      for await (const events of read(client, address, sequence, ended.signal)) {
        shown = events.reduce(after, shown);
        sequence = events.at(-1)?.sequence ?? sequence;
        show(true);
        if (events.some(({ type }) => /^(tool|approval)\./.test(type))) {
          void refresh("getToolRun", "getApproval", "listApprovals");
        }
        if (events.some(({ type }) => type === "run.delegated"))
          void refresh("getRun", "listMailbox");
        if (events.some(({ type }) => type === "run.steered")) void refresh("listMessages");
        if (events.some(({ type }) => ENDINGS.has(type))) return true;
      }
      return Boolean((await client.call("getRun", { run_id: address.run_id })).finished_at);
    }

    const isFinal = (error: unknown) =>
      error instanceof ApiError && [401, 403, 404].includes(error.status);

    void (async () => {
      while (!ended.signal.aborted && !(await follow().catch(isFinal))) {
        show(false);
        await pause(RECONNECT_MS);
      }
      if (ended.signal.aborted) return;
      // The stored answer must be there before the run is known to have ended, or it would blink.
      await refresh("listMessages");
      await refresh(
        "getRun",
        "getConversation",
        "listAttachments",
        "listMemoryCandidates",
        "listMailbox",
      );
    })();
    return () => ended.abort();
  }, [client, conversationId, runId]);

  return live && live.runId === runId ? live : { shown: NOTHING, connected: true };
}
