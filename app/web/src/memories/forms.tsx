import { Group, Select, Textarea, TextInput } from "@mantine/core";
import { type UseFormReturnType, useForm } from "@mantine/form";
import { useState } from "react";
import { announce, refresh, useClient, useRead, useWrite } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { useGuardedSave } from "@/api/useGuardedSave";
import { useWorkspace } from "@/session/context";
import { Dialog, FormDialog } from "@/ui/dialogs";
import { choices } from "@/ui/format";
import { SensitivitySelect, useClasses, useProjectChoices } from "@/ui/pickers";
import { Loaded } from "@/ui/states";
import { SENSITIVITIES } from "@/ui/values";

interface Values {
  content: string;
  type: Schema<"MemoryType">;
  sensitivity: Schema<"Sensitivity">;
  /** A local date, or nothing. */
  until: string;
}

function dayOf(moment: Date): string {
  return new Date(+moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

const endOf = (day: string) => (day ? new Date(`${day}T23:59:59`).toISOString() : null);

/** `floor`: a memory's sensitivity can only rise. */
function Fields({
  form,
  floor,
}: {
  form: UseFormReturnType<Values>;
  floor?: Values["sensitivity"];
}) {
  const highest = SENSITIVITIES.indexOf(useWorkspace().clearance);
  const levels = SENSITIVITIES.slice(floor ? SENSITIVITIES.indexOf(floor) : 0, highest + 1);
  return (
    <>
      <Textarea
        data-autofocus
        label="What to remember"
        dir="auto"
        required
        autosize
        minRows={3}
        maxRows={10}
        maxLength={2000}
        {...form.getInputProps("content")}
      />
      <Group grow>
        <Select
          label="Kind"
          data={choices(["FACT", "PREFERENCE", "DECISION"])}
          {...form.getInputProps("type")}
        />
        <SensitivitySelect data={choices(levels)} {...form.getInputProps("sensitivity")} />
      </Group>
      <TextInput
        type="date"
        label="Use until"
        description="Leave it empty to keep the memory in use."
        min={form.isDirty("until") ? dayOf(new Date()) : undefined}
        max="9998-12-31"
        {...form.getInputProps("until")}
      />
    </>
  );
}

interface AddProps {
  /** It is much like another memory, or waits for a curator. */
  onUndecided: (candidateId: string) => void;
  onClose: () => void;
}

export function AddMemory({ onUndecided, onClose }: AddProps) {
  const client = useClient();
  const { can } = useWorkspace();
  const projects = useProjectChoices();
  const [audience, setAudience] = useState("USER");
  const sensitivity = useClasses().usual;
  const form = useForm<Values>({
    initialValues: { content: "", type: "FACT", sensitivity, until: "" },
  });

  async function add() {
    const { until, ...values } = form.values;
    const place: Pick<Schema<"MemoryCandidateCreate">, "scope" | "project_id"> = audience ===
      "USER" || audience === "WORKSPACE"
      ? { scope: audience }
      : { scope: "PROJECT", project_id: audience };
    const body = { ...values, ...place, expires_at: endOf(until) };
    const { id, etag, decidable, supersedes_id } = await client.call("createMemoryCandidate", {
      body,
    });
    // It is proposed by now, so if this fails its card offers the decision again.
    const kept =
      decidable &&
      !supersedes_id &&
      (await client.call("approveMemoryCandidate", { candidate_id: id, etag }).catch(() => null));
    void refresh("listMemories", "listMemoryCandidates");
    if (kept) announce("Remembered");
    else onUndecided(id);
  }

  return (
    <FormDialog title="Add a memory" submit="Add" onSubmit={add} onClose={onClose}>
      <Fields form={form} />
      <Select
        label="For"
        description={
          !can("MEMORY_MANAGE") && "A curator decides on a memory that others would see."
        }
        data={[
          { value: "USER", label: "Only you" },
          { value: "WORKSPACE", label: "Everyone in the workspace" },
          { group: "A project", items: projects },
        ]}
        value={audience}
        onChange={(value) => value && setAudience(value)}
      />
    </FormDialog>
  );
}

const EDIT = "Edit the memory";

export function EditMemory({ id, onClose }: { id: string; onClose: () => void }) {
  const query = useRead("getMemory", { memory_id: id }, { refetchOnMount: "always" });
  if (query.data && query.isFetchedAfterMount)
    return <EditForm memory={query.data} onClose={onClose} />;
  if (!query.error) return null;
  return (
    <Dialog title={EDIT} onClose={onClose}>
      <Loaded query={query}>{() => null}</Loaded>
    </Dialog>
  );
}

function EditForm({ memory, onClose }: { memory: Output<"getMemory">; onClose: () => void }) {
  const { id, content, type, sensitivity, expires_at } = memory;
  const until = expires_at ? dayOf(new Date(expires_at)) : "";
  const form = useForm<Values>({ initialValues: { content, type, sensitivity, until } });
  const guarded = useGuardedSave(
    memory.etag,
    memory.etag,
    "Someone changed this memory meanwhile. Save again to apply your changes.",
  );
  const update = useWrite("updateMemory", {
    quiet: true,
    done: "Saved",
    refresh: ["listMemories", "getMemory"],
  });

  async function save() {
    if (!form.isDirty()) return;
    const { until, ...values } = form.values;
    const body: Schema<"MemoryUpdate"> = {
      ...Object.fromEntries(Object.entries(values).filter(([name]) => form.isDirty(name))),
      ...(form.isDirty("until") && { expires_at: endOf(until) }),
    };
    await guarded((etag) => update.mutateAsync({ memory_id: id, etag, body }));
  }

  return (
    <FormDialog title={EDIT} submit="Save" onSubmit={save} onClose={onClose}>
      <Fields form={form} floor={sensitivity} />
    </FormDialog>
  );
}
