/** Calls any operation of the contract by its id, as the signed-in person. */

import operations from "@generated/operations";
import { parseExactly } from "./json";
import type { Address, Input, OperationId, Output, Schema } from "./types";

const RETRY_DELAYS_MS = [400, 1500];

export class ApiError extends Error {
  readonly code: string;
  readonly requestId?: string;
  readonly details: Schema<"ErrorDetails">;

  /** Status 0: no answer came. */
  constructor(
    readonly status: number,
    error?: Partial<Schema<"Error">>,
  ) {
    super(error?.message ?? describe(status));
    this.code = error?.code ?? "NO_ANSWER";
    this.requestId = error?.request_id;
    this.details = error?.details ?? {};
  }

  get passing(): boolean {
    return this.status === 0 || this.status >= 502;
  }
}

/** For an answer that is not the service's own, such as a proxy's. */
function describe(status: number): string {
  if (status === 0) return "The service cannot be reached. Check your connection.";
  if (status === 413) return "This is larger than the server in front of Citewell accepts.";
  return `The service is not answering (HTTP ${status}).`;
}

export const session = { csrfToken: "", onEnded: () => {} };

export function failure(status: number, body: unknown): ApiError {
  const error = new ApiError(status, (body as Schema<"ErrorEnvelope"> | null)?.error);
  // The second comes when another tab has signed in again.
  if (status === 401 || error.details.reason === "CSRF_TOKEN_WRONG") session.onEnded();
  return error;
}

/** `crypto.randomUUID` is missing on pages that are served without TLS. */
export function newKey(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function writeHeaders(key: string): Record<string, string> {
  return { "X-CSRF-Token": session.csrfToken, "Idempotency-Key": key };
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export interface Options {
  signal?: AbortSignal;
  headers?: Record<string, string>;
}

export class Client {
  constructor(readonly workspaceId?: string) {}

  url<Id extends OperationId>(id: Id, address: Address<Id>): string {
    const values: Record<string, unknown> = { ...address };
    const path = operations[id][1].replace(/\{(\w+)\}/g, (_, name: string) => {
      const value = name === "workspace_id" ? this.workspaceId : values[name];
      delete values[name];
      return encodeURIComponent(String(value));
    });
    const url = new URL(path.slice(1), document.baseURI);
    for (const [name, value] of Object.entries(values)) {
      if (value != null && value !== "") url.searchParams.set(name, String(value));
    }
    return url.href;
  }

  /** A write that gets no answer is sent again under the same key, so it happens once. */
  async send<Id extends OperationId>(id: Id, input: Input<Id>, options: Options = {}) {
    const { body, etag, ...address } = input as { body?: unknown; etag?: string };
    const method = operations[id][0];
    const isJson = body !== undefined && !(body instanceof FormData);
    const request = {
      method,
      signal: options.signal,
      body: isJson ? JSON.stringify(body) : (body as FormData | undefined),
      headers: {
        ...(method !== "GET" && writeHeaders(newKey())),
        ...(isJson && { "Content-Type": "application/json" }),
        ...(etag && { "If-Match": etag }),
        ...options.headers,
      },
    };
    for (const delays = [...RETRY_DELAYS_MS]; ; ) {
      const response = await fetch(this.url(id, address as Address<Id>), request).catch(() => null);
      options.signal?.throwIfAborted();
      if (response?.ok) return response;
      const error = failure(response?.status ?? 0, await response?.json().catch(() => null));
      const delay = delays.shift();
      if (!error.passing || !delay) throw error;
      await pause(delay);
    }
  }

  async call<Id extends OperationId>(id: Id, input: Input<Id>, options?: Options) {
    const response = await this.send(id, input, options);
    const text = await response.text();
    const etag = response.headers.get("ETag") ?? "*";
    return (text ? { ...parseExactly(text), etag } : null) as Output<Id>;
  }
}
