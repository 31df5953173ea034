/** Names for the ids that other resources hold. */

import { useAll } from "@/api/hooks";
import { useMe, useWorkspace } from "./context";

const FRESH_MS = 60_000;

export function useMembers() {
  const enabled = useWorkspace().can("MEMBER_READ");
  return useAll("listMembers", {}, { enabled, staleTime: FRESH_MS }).data ?? [];
}

export function usePrincipalName(): (id: string | null | undefined) => string {
  const me = useMe();
  const names = new Map(useMembers().map((member) => [member.principal_id, member.name]));
  names.set(me.principal_id, me.name);
  return (id) => (id ? (names.get(id) ?? `Someone (${id.slice(0, 8)})`) : "The service");
}

export function useProjects() {
  const enabled = useWorkspace().can("PROJECT_READ");
  return useAll("listProjects", {}, { enabled, staleTime: FRESH_MS }).data ?? [];
}

export function useProjectName(): (id: string) => string {
  const names = new Map(useProjects().map((project) => [project.id, project.name]));
  return (id) => names.get(id) ?? "Another project";
}
