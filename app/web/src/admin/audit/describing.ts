/** Events in plain words. An event's action is the permission that it needed. */

import { useAll, useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { useMembers, useProjects } from "@/session/names";
import { titleOf, words } from "@/ui/format";

export type AuditEvent = Schema<"AuditEvent">;

export const ACTIONS: Record<string, string> = {
  SIGN_IN: "Sign in",
  RETRIEVAL_QUERY: "Search",
  RETRIEVAL_DEBUG: "Search with debug",
  RETRIEVAL_MANAGE: "Change search settings",
  CONVERSATION_USE: "Chat",
  PROVIDER_CALL: "Call a model",
  DOCUMENT_READ: "Read documents",
  DOCUMENT_WRITE: "Add or change documents",
  DOCUMENT_DELETE: "Delete documents",
  DOCUMENT_MANAGE: "Manage others' documents",
  MEMORY_READ: "Read or forget memories",
  MEMORY_PROPOSE: "Propose or change memories",
  MEMORY_MANAGE: "Manage shared memories",
  TOOL_USE: "Use tools",
  TOOL_APPROVE: "Approve tool calls",
  TOOL_MANAGE: "Manage tools",
  MEMBER_READ: "List members",
  MEMBER_MANAGE: "Manage members",
  API_KEY_MANAGE: "Manage API keys",
  PROJECT_READ: "See projects",
  PROJECT_WRITE: "Change projects",
  PROJECT_MANAGE: "Manage project members",
  PROVIDER_MANAGE: "Manage providers",
  PRESET_MANAGE: "Manage presets",
  WEBHOOK_MANAGE: "Manage webhooks",
  EVALUATION_RUN: "Run evaluations",
  EVALUATION_READ: "Read evaluations",
  POLICY_EXPLAIN: "Explain access",
  QUOTA_READ: "See quotas",
  AUDIT_READ: "Read the audit log",
  WORKSPACE_READ: "See the workspace",
  WORKSPACE_CREATE: "Create the workspace",
  WORKSPACE_UPDATE: "Change the workspace",
  WORKSPACE_DELETE: "Delete the workspace",
  ACCOUNT_MANAGE: "Manage one's account",
  INSTANCE_MANAGE: "Administer the service",
} satisfies Record<Schema<"Action">, string>;

export const actionName = (action: string) => ACTIONS[action] ?? words(action);

/** `createApiKey` becomes "Create API key". */
export function operationName({ details: { operation } }: AuditEvent): string | undefined {
  if (typeof operation !== "string") return undefined;
  return words(operation.replace(/[A-Z]/g, "_$&")).replace(/\bapi\b/, "API");
}

/** Names come from lists alone: asking for a deleted thing by its id would log a denial. */
export function useResourceNames(): Map<string, string> {
  const { can, workspace_id, workspace_name } = useWorkspace();
  const given = (action: Schema<"Action">) => ({ enabled: can(action), staleTime: 60_000 });
  const newest = useRead("listDocuments", { limit: 200 }, given("DOCUMENT_READ")).data?.items ?? [];
  const named = [
    { id: workspace_id, name: workspace_name },
    ...useMembers(),
    ...useProjects(),
    ...newest.map((document) => ({ id: document.id, name: titleOf(document) })),
    ...(useAll("listApiKeys", {}, given("API_KEY_MANAGE")).data ?? []),
    ...(useAll("listProviders", {}, given("PROVIDER_MANAGE")).data ?? []),
    ...(useAll("listPresets", {}, given("PRESET_MANAGE")).data ?? []),
    ...(useAll("listEvaluationDatasets", {}, given("EVALUATION_READ")).data ?? []),
  ];
  return new Map(named.map(({ id, name }) => [id, name]));
}

/** What an event was about, if that can be said without an id. */
export function subjectOf({ resource_id, details }: AuditEvent, names: Map<string, string>) {
  const mentioned = [details.tool, details.model, details.email].find(
    (value) => typeof value === "string",
  );
  return names.get(resource_id ?? "") ?? mentioned;
}
