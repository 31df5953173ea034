/**
 * Which document a file becomes. The same path, from the same person and for the same project,
 * is the same document. Nobody's file replaces another person's, or opens a document to more people.
 */

import { ApiError, type Client } from "@/api/client";
import type { Schema } from "@/api/types";
import { SENSITIVITIES } from "@/ui/values";
import { paced } from "./transport";

export interface Placement {
  /** The uploader's id. Anything else that is unique makes a separate document. */
  owner: string;
  project_id: string | null;
  sensitivity: Schema<"Sensitivity">;
}

export type Target = Placement | { document_id: string };

export interface Plan {
  fields: Schema<"DocumentFields">;
  /** The document that the file becomes a version of. */
  earlier?: Schema<"Document">;
}

export const TAKEN = "EXTERNAL_ID_TAKEN";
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

export async function plan(client: Client, target: Target, path: string): Promise<Plan> {
  if ("document_id" in target) {
    return { earlier: await paced(() => client.call("getDocument", target)), fields: {} };
  }
  const { owner, project_id, sensitivity } = target;
  const external_id = externalId(target, path);
  const [earlier] = (await paced(() => client.call("listDocuments", { external_id }))).items;
  if (!earlier) return { fields: { external_id, project_id, sensitivity } };
  const moved = project_id && project_id !== earlier.project_id;
  if (moved || !earlier.editable || earlier.created_by !== owner) {
    throw new ApiError(409, { code: TAKEN });
  }
  const higher = SENSITIVITIES.indexOf(sensitivity) > SENSITIVITIES.indexOf(earlier.sensitivity);
  return { earlier, fields: higher ? { sensitivity } : {} };
}
