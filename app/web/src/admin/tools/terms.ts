import type { OperationId, Schema } from "@/api/types";
import { words } from "@/ui/format";

export type Tool = Schema<"Tool">;

export const TOOL_READS: OperationId[] = ["listTools", "getTool", "listToolVersions"];

export const RISKS: Record<Schema<"ToolRisk">, string> = {
  READ: "It only looks things up, so its risk calls for no approval.",
  WRITE: "It changes something. The asker approves, and can have that remembered.",
  CONSEQUENTIAL: "It is hard to undo. An admin approves every call.",
};

/** Those that an admin can add. */
export const KINDS = {
  HTTP: { menu: "An HTTP endpoint", title: "Add an HTTP tool" },
  MCP: { menu: "A tool of an MCP server", title: "Add an MCP tool" },
  CODE: { menu: "Code for the remote host", title: "Add a code tool" },
  CLIENT: { menu: "A tool that your own app runs", title: "Add a client tool" },
};

export const kindOf = ({ kind }: Tool) => (kind === "HTTP" || kind === "MCP" ? kind : words(kind));

/** An admin writes its description and schema. */
export const isDescribed = (kind: Tool["kind"]) => kind !== "BUILT_IN" && kind !== "MCP";

/** An MCP tool whose description and schema are still being fetched. */
export const isArriving = (tool: Tool) => !tool.input_schema && !tool.error;

export const lacksEngine = (tool: Tool) => tool.name === "web_search" && !tool.web?.engine;

export const addressOf = (tool: Tool) => (tool.http ?? tool.mcp ?? tool.web)?.url ?? "";

export function rolesOf({ roles }: Tool): string {
  const ranked: Schema<"Role">[] = ["OWNER", "ADMIN", "CURATOR", "MEMBER", "VIEWER"];
  const held = ranked.filter((role) => roles.includes(role));
  const names = held.map((role) => `${role.toLowerCase()}s`);
  if (held.length === ranked.length) return "Everyone";
  const unbroken = held.length > 2 && held.every((role, rank) => role === ranked[rank]);
  return words(unbroken ? `${names.at(-1)} and above` : names.join(", ") || "no one");
}
