/** A workspace's uploads. They live outside React, so they go on while one uses other screens. */

import pLimit from "p-limit";
import { useSyncExternalStore } from "react";
import { ApiError, type Client, newKey, pause } from "@/api/client";
import { announce, announceFailure, refresh, useClient } from "@/api/hooks";
import type { OperationId, Schema } from "@/api/types";
import type { Found } from "./finding";
import { plan, TAKEN, type Target } from "./placing";
import { paced, sendFile } from "./transport";
import { causeOf, describe, isUnsent, type Summary, summarise, type Upload } from "./upload";

const AT_ONCE = 3;
const DRAW_MS = 150;
const FOLLOW_MS = 1_000;

export const LIBRARY_READS: OperationId[] = [
  "countDocuments",
  "listDocuments",
  "listDocumentFolders",
  "getDocument",
];

class Queue {
  private uploads: Upload[] = [];
  private readonly limit = pLimit(AT_ONCE);
  private readonly listeners = new Set<() => void>();
  private stopper = new AbortController();
  private drawing = false;
  private following = false;
  summary = summarise([]);

  constructor(private readonly client: Client) {}

  subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  get unsent(): boolean {
    return this.uploads.some(isUnsent);
  }

  add(files: Found[], target: Target): void {
    // A new batch starts a new count. Files that never arrived stay, unless they are in it.
    const paths = new Set(files.map(({ path }) => path));
    this.uploads = this.uploads.filter(({ state, path }) =>
      state === "refused" ? !paths.has(path) : this.following,
    );
    for (const found of files) {
      const upload: Upload = { ...found, target, key: newKey(), state: "waiting", progress: 0 };
      this.uploads.push(upload);
      this.start(upload);
    }
  }

  retry(upload: Upload): void {
    if (upload.state !== "refused" && upload.state !== "failed") return;
    if (upload.code === TAKEN) upload.copy = (upload.copy ?? 1) + 1;
    this.start(upload);
  }

  /** What the service already has goes on being read. */
  stop(): void {
    this.stopper.abort();
    this.stopper = new AbortController();
    this.limit.clearQueue();
    this.remove(({ state }) => state === "waiting");
  }

  /** The document is being dealt with elsewhere, so its failure here is out of date. */
  forget(documentId: string): void {
    this.remove(({ document_id }) => document_id === documentId);
  }

  remove(unwanted: (upload: Upload) => boolean): void {
    this.uploads = this.uploads.filter((upload) => !unwanted(upload));
    this.draw();
  }

  private start(upload: Upload): void {
    const { signal } = this.stopper;
    this.change(upload, { state: "waiting", progress: 0, cause: undefined, code: undefined });
    void this.limit(() => this.send(upload, signal));
    if (!this.following) void this.follow();
  }

  private async send(upload: Upload, signal: AbortSignal): Promise<void> {
    const { client } = this;
    const { file, key, document_id } = upload;
    try {
      this.change(upload, { state: "sending" });
      if (document_id) {
        await paced(() => client.call("createIngestionJob", { document_id }), signal);
        return this.change(upload, { state: "reading" });
      }
      upload.plan ??= await plan(client, upload.target, upload, upload.copy);
      const { earlier, renamed } = upload.plan;
      const onProgress = (progress: number) => this.change(upload, { progress });
      const { document } = await sendFile(client, {
        ...upload.plan,
        file,
        key,
        signal,
        onProgress,
      });
      const same = earlier?.latest_version_id === document.latest_version_id;
      if (earlier) upload.effect = same ? "unchanged" : "version";
      else if (renamed) upload.effect = "renamed";
      this.note(upload, document);
    } catch (error) {
      if (signal.aborted) return this.remove((other) => other === upload);
      // A request that got no answer may have worked, so its key must come with the same fields.
      if (!(error instanceof ApiError && error.passing)) upload.plan = undefined;
      this.change(upload, { state: "refused", ...causeOf(error) });
    }
  }

  private note(upload: Upload, { id, status, job, error }: Schema<"Document">): void {
    const state = ({ INGESTING: "reading", READY: "ready", FAILED: "failed" } as const)[status];
    const progress = job?.progress ?? 0;
    this.change(upload, { state, progress, document_id: id, cause: error?.message });
  }

  private async follow(): Promise<void> {
    this.following = true;
    let summary: Summary;
    do {
      await pause(FOLLOW_MS);
      await this.look();
      await refresh(...LIBRARY_READS);
      summary = summarise(this.uploads);
    } while (summary.busy);
    this.following = false;
    void refresh(...LIBRARY_READS);
    if (this.listeners.size || !summary.total) return;
    if (summary.problems.length)
      announceFailure(new Error(`${describe(summary)}. See the library.`));
    else announce(describe(summary));
  }

  /** Files are read roughly in order, so a few unfinished ones mean that the rest are too. */
  private async look(): Promise<void> {
    const until = performance.now() + 3 * FOLLOW_MS;
    let unfinished = 0;
    for (const upload of this.uploads) {
      const { state, document_id } = upload;
      if (state !== "reading" || !document_id) continue;
      try {
        this.note(upload, await paced(() => this.client.call("getDocument", { document_id })));
      } catch (error) {
        if (!(error instanceof ApiError) || error.status >= 500 || error.passing) return;
        this.remove((other) => other === upload);
      }
      if (upload.state === "reading") unfinished += 1;
      if (unfinished === AT_ONCE || performance.now() > until) return;
    }
  }

  private change(upload: Upload, changes: Partial<Upload>): void {
    Object.assign(upload, changes);
    this.draw();
  }

  /** However many files change, the screen is drawn a few times a second. */
  private draw(): void {
    if (this.drawing) return;
    this.drawing = true;
    setTimeout(() => {
      this.drawing = false;
      this.summary = summarise(this.uploads);
      for (const listener of this.listeners) listener();
    }, DRAW_MS);
  }
}

const queues = new Map<string | undefined, Queue>();

addEventListener("beforeunload", (event) => {
  if ([...queues.values()].some((queue) => queue.unsent)) event.preventDefault();
});

export function useQueue(): Queue {
  const client = useClient();
  const queue = queues.get(client.workspaceId) ?? new Queue(client);
  queues.set(client.workspaceId, queue);
  return queue;
}

export function useUploads(): Summary {
  const queue = useQueue();
  return useSyncExternalStore(queue.subscribe, () => queue.summary);
}
