import { Checkbox, Select, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useWrite } from "@/api/hooks";
import type { Output } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import { choices } from "@/ui/format";
import type { Closable } from "@/ui/opening";
import { useClasses } from "@/ui/pickers";
import { SENSITIVITIES } from "@/ui/values";
import { Choice } from "../shared/Choice";
import { changes, labelled } from "../shared/forms";
import { Part } from "../shared/parts";
import { CEILING_MEANINGS, RolesSelect } from "../shared/rights";
import { Credentials } from "./Credentials";
import { ClientFields, CodeFields, HttpFields, McpFields, WebFields } from "./TargetFields";
import { KINDS, RISKS, TOOL_READS, type Tool } from "./terms";
import { bodyOf, valuesOf } from "./values";

const LABELS = {
  name: "Name",
  input_schema: "Input schema",
  credentials: "Credentials",
  http: "Address",
  mcp: "Server",
  code: "Source",
  web: "Domains",
  "web.url": "Address",
};

interface Props extends Closable {
  kind: Tool["kind"];
  tool?: Output<"getTool">;
  /** Saving also switches it on. */
  enable?: boolean;
}

export function ToolDialog({ kind, tool, enable, onClose }: Props) {
  const { classes, usual } = useClasses();
  const initial = valuesOf(kind, tool, usual);
  const form = useForm({ initialValues: initial });
  const create = useWrite("createTool", { refresh: TOOL_READS, quiet: true });
  const update = useWrite("updateTool", { refresh: TOOL_READS, quiet: true });
  const isWeb = Boolean(tool?.web);
  const outside = tool?.reaches_outside ?? true;
  const isRemote = kind === "CODE" || Boolean(tool?.remote);
  const takesHeaders = kind === "HTTP" || kind === "MCP" || tool?.name === "web_search";
  const saves = kind === "BUILT_IN" && ["save_note", "write_document"].includes(initial.name);
  const added = kind === "BUILT_IN" ? "HTTP" : kind;
  // Trust was given to one destination, so it has to be given again for another.
  form.watch("url", () => form.setFieldValue("trusted", false));

  async function save() {
    const { name, url, nameOnServer, trusted } = form.values;
    const body = bodyOf(form.values, kind, isWeb);
    if (tool) {
      const changed = changes(bodyOf(initial, kind, isWeb), body);
      // The service drops the trust with any change of target, unless it is sent again.
      const whole = { ...changed, trusted, enabled: enable || undefined };
      return update.mutateAsync({ tool_id: tool.id, etag: tool.etag, body: whole });
    }
    if (kind !== "MCP") return create.mutateAsync({ body: { ...body, name, kind: added } });
    const mcp = { url: url.trim(), tool: nameOnServer.trim() || null };
    return create.mutateAsync({ body: { ...body, name, kind, mcp } });
  }

  return (
    <FormDialog
      title={tool ? `${enable ? "Set up" : "Edit"} ${tool.name}` : KINDS[added].title}
      submit={enable ? "Save and switch on" : tool ? "Save" : "Add"}
      size="44rem"
      onSubmit={() => save().catch(labelled(LABELS))}
      onClose={onClose}
    >
      {!tool && (
        <TextInput
          label="Name"
          description="What models call it: letters, digits, _ and -. It cannot change later."
          pattern="[A-Za-z0-9_\-]+"
          maxLength={64}
          required
          data-autofocus
          {...form.getInputProps("name")}
        />
      )}
      {kind === "BUILT_IN" && <Text size="sm">{tool?.description}</Text>}
      {kind === "HTTP" && <HttpFields form={form} />}
      {kind === "MCP" && <McpFields form={form} tool={tool} />}
      {kind === "CODE" && <CodeFields form={form} />}
      {kind === "CLIENT" && <ClientFields form={form} />}
      {isWeb && <WebFields form={form} />}
      {takesHeaders && <Credentials form={form} tool={tool} />}
      <Part>Safeguards</Part>
      <Choice
        label="Risk"
        meanings={RISKS}
        description={
          isRemote ? "It runs on the operator's host, so an admin approves every call." : undefined
        }
        offered={isRemote ? ["CONSEQUENTIAL"] : saves ? ["WRITE", "CONSEQUENTIAL"] : undefined}
        {...form.getInputProps("risk")}
      />
      <Choice
        label="Ceiling"
        meanings={CEILING_MEANINGS}
        offered={outside ? classes : SENSITIVITIES}
        {...form.getInputProps("max_sensitivity")}
      />
      <Select
        label="Class of its results"
        description="Only people and models that are cleared for this class can use the tool."
        data={choices(SENSITIVITIES)}
        {...form.getInputProps("output_sensitivity")}
      />
      <RolesSelect description="Who may call it." {...form.getInputProps("roles")} />
      {outside && !isRemote && (
        <Checkbox
          label="Trust this destination"
          description="Once a document has entered a conversation, the asker approves every call that sends data outside, as text planted in it could make the model leak. Trust skips that approval. Give it only to a system of your own."
          {...form.getInputProps("trusted", { type: "checkbox" })}
        />
      )}
    </FormDialog>
  );
}
