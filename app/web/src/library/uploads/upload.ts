/** One file on its way into the library, and what many of them add up to. */

import { ApiError } from "@/api/client";
import { bytes, count, plural } from "@/ui/format";
import type { Found } from "./finding";
import { type Plan, TAKEN, type Target } from "./placing";

export interface Upload extends Found {
  /** Its idempotency key, which every retry sends again. */
  key: string;
  target: Target;
  plan?: Plan;
  /** A `refused` file never reached the library. A `failed` one is there, but was not read. */
  state: "waiting" | "sending" | "reading" | "ready" | "refused" | "failed";
  /** Of the present state. */
  progress: number;
  document_id?: string;
  /** Where a document had the path already. */
  effect?: "version" | "unchanged" | "renamed";
  /** The first number to try after its name. */
  copy?: number;
  cause?: string;
  code?: string;
}

export const isUnsent = ({ state }: Upload) => state === "waiting" || state === "sending";

export function causeOf(error: unknown): Pick<Upload, "cause" | "code"> {
  if (!(error instanceof ApiError)) return { cause: (error as Error).message };
  const { code, details } = error;
  if (code === TAKEN) {
    return { code, cause: "Another document has this path." };
  }
  if (details.limit_bytes) {
    return { code, cause: `It is larger than the limit of ${bytes(details.limit_bytes)}.` };
  }
  return { code, cause: error.message };
}

function fractionDone({ state, progress }: Upload): number {
  if (state === "waiting") return 0;
  if (state === "sending") return progress / 2;
  return state === "reading" ? (1 + progress) / 2 : 1;
}

export function summarise(uploads: Upload[]) {
  const within = (...states: Upload["state"][]) =>
    uploads.filter(({ state }) => states.includes(state));
  const [ready, problems] = [within("ready"), within("refused", "failed")];
  return {
    total: uploads.length,
    busy: ready.length + problems.length < uploads.length,
    fraction: uploads.reduce((sum, upload) => sum + fractionDone(upload), 0) / uploads.length,
    unsent: uploads.filter(isUnsent).length,
    sending: uploads.find(({ state }) => state === "sending"),
    reading: within("reading").length,
    ready: ready.length,
    versions: ready.filter(({ effect }) => effect === "version").length,
    unchanged: ready.filter(({ effect }) => effect === "unchanged").length,
    renamed: ready.filter(({ effect }) => effect === "renamed").length,
    problems,
    /** The latest file that was sent as a version of each document. */
    replacing: new Map(
      uploads.flatMap((one) =>
        "document_id" in one.target ? [[one.target.document_id, one]] : [],
      ),
    ),
  };
}

export type Summary = ReturnType<typeof summarise>;

export function describe({ busy, total, ready, problems }: Summary): string {
  const failed = problems.length ? `, ${count(problems.length)} failed` : "";
  if (busy) return `Adding ${plural(total, "file")}`;
  if (!ready) return `${plural(total, "file")} failed`;
  return `${plural(ready, "file")} ready${failed}`;
}

export function detail(summary: Summary) {
  const { unsent, reading, ready, busy, versions, unchanged, renamed, problems } = summary;
  const parts = busy
    ? [
        unsent && `${count(unsent)} to upload`,
        reading && `${count(reading)} being read`,
        ready && `${count(ready)} ready`,
        problems.length && `${count(problems.length)} failed`,
      ]
    : [
        versions && `${plural(versions, "new version")} of what you added before`,
        unchanged && `${count(unchanged)} already here and unchanged`,
        renamed && `${count(renamed)} given a number, as the name was taken`,
      ];
  return parts.filter(Boolean).join(" · ");
}
