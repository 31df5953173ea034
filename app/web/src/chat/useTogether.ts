import { refresh } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useChannel } from "@/live/useChannel";

/** Keeps a shared conversation in step with what its author does. */
export function useTogether({ id, shared_with }: Schema<"Conversation">): void {
  useChannel(shared_with ? `conversation:${id}` : null, ({ type }) => {
    if (["subscribed", "run.started", "subscription.ended"].includes(type)) {
      void refresh("listMessages", "getConversation", "listSharedConversations");
    }
  });
}
