/** The requests of an upload, paced so that the rest of the app keeps some of the rate limit. */

import { ApiError, type Client, failure, pause, writeHeaders } from "@/api/client";
import type { Schema } from "@/api/types";

// By default a person has 20 requests a second, and a minute's worth at once.
const STEP_MS = 65;
const BURST_MS = 30_000;
const LIMITED_MS = 3_000;
let idleAt = 0;

/** Makes the request in its turn, and again for as long as the service asks us to slow down. */
export async function paced<Result>(request: () => Promise<Result>, signal?: AbortSignal) {
  for (;;) {
    signal?.throwIfAborted();
    const now = performance.now();
    idleAt = Math.max(idleAt, now) + STEP_MS;
    if (idleAt - now > BURST_MS) await pause(idleAt - now - BURST_MS);
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 429)) throw error;
      idleAt = Math.max(idleAt, performance.now() + BURST_MS + LIMITED_MS);
    }
  }
}

interface Sending {
  file: File;
  fields: Schema<"DocumentFields">;
  earlier?: { id: string };
  key: string;
  signal: AbortSignal;
  onProgress: (fraction: number) => void;
}

/** `fetch` cannot tell how many bytes have gone. */
function post(client: Client, { file, fields, earlier, key, signal, onProgress }: Sending) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value) form.set(name, typeof value === "string" ? value : JSON.stringify(value));
  }
  form.set("file", file, file.name);
  return new Promise<Schema<"Submission">>((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    signal.addEventListener("abort", abort);
    const url = earlier
      ? client.url("createDocumentVersion", { document_id: earlier.id })
      : client.url("uploadDocument", {});
    request.open("POST", url);
    request.responseType = "json";
    for (const header of Object.entries(writeHeaders(key))) request.setRequestHeader(...header);
    // Its author can be shut out of a document, and must not replace it and its class unawares.
    if (!earlier) request.setRequestHeader("If-None-Match", "*");
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    // Once every byte has gone the service will keep the file, so its answer is awaited.
    request.upload.onload = () => signal.removeEventListener("abort", abort);
    request.onloadend = () => {
      signal.removeEventListener("abort", abort);
      if (request.status === 202 && request.response) resolve(request.response);
      else reject(failure(request.status, request.response));
    };
    request.send(form);
  });
}

const RETRY_DELAYS_MS = [1_000, 4_000];

export async function sendFile(client: Client, sending: Sending) {
  for (const delays = [...RETRY_DELAYS_MS]; ; ) {
    try {
      return await paced(() => post(client, sending), sending.signal);
    } catch (error) {
      sending.signal.throwIfAborted();
      if (!(error instanceof ApiError && error.passing)) throw error;
      // A browser reports a file that it cannot read as a fault of the network.
      await sending.file.slice(0, 1).arrayBuffer().catch(unreadable);
      const delay = delays.shift();
      if (!delay) throw error;
      await pause(delay);
    }
  }
}

function unreadable(): never {
  throw new Error("The file was changed or moved after you chose it. Add it again.");
}
