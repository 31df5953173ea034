import { ApiError, type Client } from "@/api/client";
import type { Schema } from "@/api/types";
import { NO_CLIENT_TOOLS } from "../standing";

const TITLE_LENGTH = 80;

export interface Outgoing {
  content: string;
  files: File[];
  /** Of the files. */
  sensitivity: Schema<"Sensitivity">;
  model: Schema<"ModelChoice"> | null;
}

function titleFor(question: string): string {
  const characters = [...question.trim().replace(/\s+/g, " ")];
  const cut = characters.length > TITLE_LENGTH ? "…" : "";
  return characters.slice(0, TITLE_LENGTH).join("") + cut;
}

/** Leaves nothing behind if it is refused. Without an answer, it may have arrived after all. */
async function orUndo(work: () => Promise<unknown>, undo: () => Promise<unknown>) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof ApiError && error.passing)) await undo().catch(() => {});
    throw error;
  }
}

export async function ask(client: Client, conversation_id: string, outgoing: Outgoing) {
  const { content, files, sensitivity, model } = outgoing;
  const attachment_ids: string[] = [];
  await orUndo(
    async () => {
      for (const file of files) {
        const body = new FormData();
        body.set("sensitivity", sensitivity);
        body.set("file", file);
        const { id } = await client
          .call("createAttachment", { conversation_id, body })
          .catch((error: Error) => {
            error.message = `${file.name}: ${error.message}`;
            throw error;
          });
        attachment_ids.push(id);
      }
      const body = { content, attachment_ids, overrides: { model, ...NO_CLIENT_TOOLS } };
      await client.call("sendMessage", { conversation_id, body });
    },
    () =>
      Promise.all(
        attachment_ids.map((attachment_id) =>
          client.call("deleteAttachment", { conversation_id, attachment_id }),
        ),
      ),
  );
}

/** Returns the new conversation's id. */
export async function start(
  client: Client,
  settings: Schema<"ConversationCreate">,
  outgoing: Outgoing,
) {
  const body = { ...settings, title: titleFor(outgoing.content) };
  const { id } = await client.call("createConversation", { body });
  await orUndo(
    () => ask(client, id, outgoing),
    () => client.call("deleteConversation", { conversation_id: id }),
  );
  return id;
}
