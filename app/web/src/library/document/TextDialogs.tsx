/** Writing a text file: a new one, or a new version of one. */

import { Textarea, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { refresh, useClient, useWrite } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { useGuardedSave } from "@/api/useGuardedSave";
import { Dialog, FormDialog } from "@/ui/dialogs";
import { Loaded } from "@/ui/states";
import { PlacementFields, type Suggested, usePlacement } from "../uploads/PlacementFields";
import { LIBRARY_READS } from "../uploads/queue";

const MOST_BYTES = 2 ** 20;
const TEXT_NAME = /\.(md|markdown|txt|csv|tsv|json|jsonl|html?|xml|ya?ml|toml|log)$/i;

export function isWritable({ path, content_type, size_bytes }: Schema<"Document">): boolean {
  if (!path || size_bytes > MOST_BYTES) return false;
  return content_type ? /^text\/|json$/.test(content_type) : TEXT_NAME.test(path);
}

function TextField({ value, onChange }: { value: string; onChange: (text: string) => void }) {
  return (
    <Textarea
      label="Text"
      required
      withAsterisk={false}
      data-autofocus
      dir="auto"
      rows={12}
      resize="vertical"
      styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)" } }}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

interface NewProps {
  suggested: Suggested;
  onCreated: (document: Schema<"Document">) => void;
  onClose: () => void;
}

export function NewTextDialog({ suggested, onCreated, onClose }: NewProps) {
  const client = useClient();
  const [placement, setPlacement] = usePlacement(suggested);
  const [path, setPath] = useState(suggested.folder ? `${suggested.folder}/` : "");
  const [text, setText] = useState("");
  async function create() {
    const { project_id, sensitivity } = placement;
    const body = { path, text, project_id, sensitivity };
    const headers = { "If-None-Match": "*" };
    const { document } = await client.call("writeFile", { body }, { headers });
    void refresh(...LIBRARY_READS);
    onCreated(document);
  }
  return (
    <FormDialog title="New text file" submit="Create" size="xl" onSubmit={create} onClose={onClose}>
      <TextInput
        data-autofocus
        label="Path"
        description="Folders and a name. Its ending, such as .md or .csv, says how it is read."
        placeholder="notes/plan.md"
        required
        withAsterisk={false}
        maxLength={1024}
        value={path}
        onChange={({ target }) => setPath(target.value)}
      />
      <TextField value={text} onChange={setText} />
      <PlacementFields value={placement} onChange={setPlacement} />
    </FormDialog>
  );
}

interface EditProps {
  document: Output<"getDocument">;
  onClose: () => void;
}

export function EditTextDialog({ document, onClose }: EditProps) {
  const client = useClient();
  // The panel goes on reading the document. This is the state that the text is from.
  const [began] = useState(document);
  const address = { document_id: began.id, version_id: began.latest_version_id };
  const original = useQuery({
    queryKey: ["getDocumentContent", client.workspaceId, address, "text"],
    queryFn: async () => decode(await (await client.send("getDocumentContent", address)).blob()),
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
  if (original.data !== undefined) {
    return <Editor {...{ document, onClose }} etag={began.etag} original={original.data} />;
  }
  return (
    <Dialog title="Edit the text" size="xl" onClose={onClose}>
      <Loaded query={original}>{() => null}</Loaded>
    </Dialog>
  );
}

/** A guess at another encoding could damage the file when it is saved. */
async function decode(file: Blob): Promise<string> {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(await file.arrayBuffer());
  if (new Blob([text]).size === file.size && !text.includes("\0")) return text;
  throw new Error("This file is not UTF-8. Download it, edit it, and upload a new version.");
}

function Editor({
  document,
  original,
  etag,
  onClose,
}: EditProps & Record<"original" | "etag", string>) {
  const write = useWrite("writeFile", { quiet: true, done: "Saved", refresh: LIBRARY_READS });
  const mark = original.startsWith("\ufeff") ? "\ufeff" : "";
  const shown = original.slice(mark.length).replace(/\r\n?/g, "\n");
  const [text, setText] = useState(shown);
  const guarded = useGuardedSave(
    etag,
    document.etag,
    "Someone changed this document meanwhile. Save again to make your text the newest version.",
  );
  async function save() {
    if (text === shown) return;
    const { path, project_id } = document;
    if (!path) throw new Error("The document no longer has a path. Give it one under Edit.");
    // A text box knows only line feeds, and the file keeps its own line ends.
    const saved = mark + (original.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
    await guarded((etag) => write.mutateAsync({ body: { path, project_id, text: saved }, etag }));
  }
  return (
    <FormDialog
      title="Edit the text"
      submit="Save a new version"
      size="xl"
      onSubmit={save}
      onClose={onClose}
    >
      <TextField value={text} onChange={setText} />
    </FormDialog>
  );
}
