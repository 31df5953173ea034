/** Who is signed in, in which workspace, and what they may do there. The API decides again. */

import { createContext, use } from "react";
import type { Schema } from "@/api/types";

export const MeContext = createContext<Schema<"Me"> | null>(null);
export const MembershipContext = createContext<Schema<"Membership"> | null>(null);

export function useMe(): Schema<"Me"> {
  const me = use(MeContext);
  if (!me) throw new Error("This needs a signed-in person.");
  return me;
}

export function useWorkspace() {
  const membership = use(MembershipContext);
  if (!membership) throw new Error("This needs a workspace.");
  return {
    ...membership,
    can: (action: Schema<"Action">) => membership.actions.includes(action),
    /** The address of a page of this workspace, such as `to("library")`. */
    to: (page = "") => `/w/${membership.workspace_id}/${page}`.replace(/\/$/, ""),
  };
}
