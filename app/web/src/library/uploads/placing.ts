/**
 * Which document a file becomes. The same path, from the same person and for the same project,
 * is the same document. Nobody's file replaces another person's, or opens a document to more people:
 * it goes beside it, as "report (2).pdf".
 */

import type { Client } from "@/api/client";
import type { Input, Schema } from "@/api/types";
import { SENSITIVITIES } from "@/ui/values";
import type { Found } from "./finding";
import { paced } from "./transport";

export interface Placement {
  /** The uploader's id. */
  owner: string;
  folder: string;
  project_id: string | null;
  sensitivity: Schema<"Sensitivity">;
}

export type Target = Placement | { document_id: string };

export interface Plan {
  fields: Schema<"DocumentFields">;
  /** The document that the file becomes a version of. */
  earlier?: Schema<"Document">;
  renamed?: boolean;
}

export const TAKEN = "PATH_TAKEN";
const NUMBERED = / \(\d+\)(\.[^./]*)?$/;
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff]/gu;
const LONGEST_PATH = 400;

/** FNV-1a. `crypto.subtle` is missing on pages that are served without TLS. */
function hash(text: string): string {
  let value = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text)) {
    value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  }
  return value.toString(16);
}

function externalId({ owner, project_id }: Placement, given: string): string {
  const path = given.normalize();
  const fitted = path.length > LONGEST_PATH ? hash(path) + path.slice(-LONGEST_PATH) : path;
  return `${owner}:${project_id ?? ""}:${fitted.toWellFormed()}`;
}

/** The path that a document was dropped with, if it came that way. */
export function pathOf(externalId: string | null): string | undefined {
  return externalId?.match(/^[\da-f-]{32,36}:(?:[\da-f-]{36})?:(.+)/s)?.[1];
}

const earlyDrops = new WeakMap<Placement, Promise<boolean>>();

/** Files that were dropped before documents had paths are known by an external id. */
async function droppedEarly(client: Client, target: Placement, path: string) {
  // Most people have none, which is then found out once and not for each file.
  const any =
    earlyDrops.get(target) ??
    find(client, { q: `${target.owner}:`, limit: 1 }).then(
      (found) => found.length > 0,
      () => true,
    );
  earlyDrops.set(target, any);
  if (!(await any)) return undefined;
  const [found] = await find(client, { external_id: externalId(target, path) });
  const moved = target.project_id && target.project_id !== found?.project_id;
  return moved || found?.path ? undefined : found;
}

async function find(client: Client, filters: Input<"listDocuments">) {
  return (await paced(() => client.call("listDocuments", filters))).items;
}

function numbered(path: string, copy: number): string {
  return copy === 1 ? path : path.replace(/(?<=[^/])(\.[^./]*)?$/, ` (${copy})$1`);
}

function versionOf(earlier: Schema<"Document">, { sensitivity }: Placement, path?: string): Plan {
  const higher = SENSITIVITIES.indexOf(sensitivity) > SENSITIVITIES.indexOf(earlier.sensitivity);
  return { earlier, fields: { ...(higher && { sensitivity }), ...(path && { path }) } };
}

/** `first`: the names before it are taken by documents that the person cannot see. */
export async function plan(client: Client, target: Target, found: Found, first = 1): Promise<Plan> {
  if ("document_id" in target) {
    return { earlier: await paced(() => client.call("getDocument", target)), fields: {} };
  }
  const { owner, project_id, sensitivity, folder } = target;
  const dropped = [folder, found.path].filter(Boolean).join("/");
  const wanted = dropped.toWellFormed().replace(UNPRINTABLE, "_");
  const isOwn = (one: Schema<"Document">) => one.editable && one.created_by === owner;
  for (let copy = first; ; copy += 1) {
    const path = numbered(wanted, copy);
    const there = await find(client, { path, limit: 200 });
    const holder =
      there.find((one) => one.project_id === project_id) ??
      there.find((one) => !project_id && one.external_id === externalId(target, dropped));
    if (!holder) {
      const early = await droppedEarly(client, target, dropped);
      if (early && isOwn(early)) return versionOf(early, target, path);
      return { fields: { path, project_id, sensitivity }, renamed: copy > 1 };
    }
    // "report (2).pdf" may be a second "report.pdf", or a file that really has that name.
    const same = !NUMBERED.test(path) || holder.filename === found.file.name;
    if (isOwn(holder) && same) return versionOf(holder, target);
  }
}
