import { useNavigate } from "react-router";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";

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

/** Opens the copy, which ends with `messageId` if that is given. */
export function useFork(conversationId: string) {
  const navigate = useNavigate();
  const { to } = useWorkspace();
  const { mutate, isPending } = useWrite("forkConversation", {
    refresh: ["listConversations"],
    done: "You are now in a copy of your own.",
  });
  const fork = (messageId?: string) =>
    mutate(
      { conversation_id: conversationId, body: { message_id: messageId } },
      { onSuccess: ({ id }) => navigate(to(`chat/${id}`)) },
    );
  return { fork, forking: isPending };
}
