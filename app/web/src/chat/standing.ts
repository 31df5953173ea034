import { createContext } from "react";
import type { Schema } from "@/api/types";

/** Only its author can go on with a conversation, and no one with a delegated task's. */
export type Standing = "AUTHOR" | "READER" | "DELEGATED";

export const StandingContext = createContext<Standing>("AUTHOR");

export function standingIn(conversation: Schema<"Conversation">, principalId: string): Standing {
  if (conversation.author_id !== principalId) return "READER";
  return conversation.root_id ? "DELEGATED" : "AUTHOR";
}

/** The web app carries out no tools, so a run must never wait for it to. */
export const NO_CLIENT_TOOLS = { client_tools: [] };
