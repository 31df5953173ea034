import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";

/** Each change sets one field of one's own conversation, so there is nobody's edit to lose. */
export function useChange(conversationId: string, options?: { quiet: boolean }) {
  const update = useWrite("updateConversation", {
    refresh: ["getConversation", "listConversations"],
    ...options,
  });
  const input = (body: Schema<"ConversationUpdate">) => ({
    conversation_id: conversationId,
    etag: "*",
    body,
  });
  return {
    change: (body: Schema<"ConversationUpdate">) => update.mutate(input(body)),
    changeAsync: (body: Schema<"ConversationUpdate">) => update.mutateAsync(input(body)),
  };
}
