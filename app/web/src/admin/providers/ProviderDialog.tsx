import { Checkbox, Select, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { refresh, useClient } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, Fresh } from "@/ui/opening";
import { useClasses } from "@/ui/pickers";
import { Choice } from "../shared/Choice";
import { labelled, NAME_INPUT, SECRET_INPUT, URL_INPUT } from "../shared/forms";
import { Part } from "../shared/parts";
import { CEILING_MEANINGS } from "../shared/rights";
import { KINDS, OWN_KEYS, PROVIDER_READS } from "./kinds";
import { ModelRows, rowOf, specOf } from "./ModelRows";

export type Home = "WORKSPACE" | "INSTANCE";

const LABELS = { name: "Name", base_url: "Address", api_key: "API key", models: "Models" };
const KIND_CHOICES = Object.entries(KINDS).map(([value, { name }]) => ({ value, label: name }));

export function EditProviderDialog({ id, ...rest }: Closable & { home: Home; id: string }) {
  const form = (provider: Output<"getProvider">) => (
    <ProviderDialog provider={provider} {...rest} />
  );
  return rest.home === "WORKSPACE" ? (
    <Fresh read="getProvider" input={{ provider_id: id }} onClose={rest.onClose}>
      {form}
    </Fresh>
  ) : (
    <Fresh read="getInstanceProvider" input={{ instance_provider_id: id }} onClose={rest.onClose}>
      {form}
    </Fresh>
  );
}

interface Props extends Closable {
  home: Home;
  provider?: Output<"getProvider">;
  onAdded?: (id: string) => void;
}

export function ProviderDialog({ home, provider, onAdded, onClose }: Props) {
  const client = useClient();
  const inWorkspace = home === "WORKSPACE";
  const { classes, usual } = useClasses();
  const form = useForm({
    initialValues: {
      name: provider?.name ?? "",
      kind: provider?.kind ?? "COMPATIBLE",
      address: provider?.base_url ?? "",
      key: "",
      removeKey: false,
      max_sensitivity: provider?.max_sensitivity ?? usual,
      own_keys: provider?.own_keys ?? "FORBIDDEN",
      models: (provider?.models ?? [{ name: "" }]).map(rowOf),
    },
  });
  const { name, kind, address, key, removeKey, max_sensitivity, own_keys, models } = form.values;

  function save() {
    const api_key = removeKey ? null : key.trim() || undefined;
    const body = { name, api_key, max_sensitivity, own_keys, models: models.map(specOf) };
    if (provider) {
      const { id, etag } = provider;
      return inWorkspace
        ? client.call("updateProvider", { provider_id: id, etag, body })
        : client.call("updateInstanceProvider", { instance_provider_id: id, etag, body });
    }
    const whole: Schema<"ProviderCreate"> = { ...body, kind, base_url: address.trim() || null };
    return client.call(inWorkspace ? "createProvider" : "createInstanceProvider", { body: whole });
  }

  async function submit() {
    const { id } = await save().catch(labelled(LABELS));
    await refresh(...PROVIDER_READS);
    (onAdded ?? onClose)(id);
  }

  const { example, note } = KINDS[kind];
  const reach = inWorkspace ? " It must be public, or allowed by the operator." : "";
  const dropsKeys = provider && provider.own_keys !== "FORBIDDEN" && own_keys === "FORBIDDEN";
  return (
    <FormDialog
      title={provider ? `Edit ${provider.name}` : "Add a provider"}
      submit={provider ? "Save" : inWorkspace ? "Add and check" : "Add"}
      size="44rem"
      onSubmit={submit}
      onDone={() => {}}
      onClose={onClose}
    >
      <TextInput {...NAME_INPUT} label="Name" data-autofocus {...form.getInputProps("name")} />
      {!provider && (
        <Select
          label="Kind"
          description={note}
          data={KIND_CHOICES}
          {...form.getInputProps("kind")}
        />
      )}
      <TextInput
        {...URL_INPUT}
        label="Address"
        description={`It cannot change later, since stored keys would follow it.${provider ? "" : reach}`}
        placeholder={example ?? "Leave empty for the provider's own"}
        required={!provider && Boolean(example)}
        readOnly={Boolean(provider)}
        variant={provider ? "filled" : "default"}
        {...form.getInputProps("address")}
      />
      <TextInput
        {...SECRET_INPUT}
        label="API key"
        description="It is stored encrypted, and never shown again."
        placeholder={provider?.has_key && !removeKey ? "Leave empty to keep the stored key" : ""}
        disabled={removeKey}
        {...form.getInputProps("key")}
      />
      {provider?.has_key && (
        <Checkbox
          label="Remove the stored key"
          {...form.getInputProps("removeKey", { type: "checkbox" })}
        />
      )}
      <Choice
        label="Ceiling"
        description={`${CEILING_MEANINGS[max_sensitivity]} Anything more sensitive is withheld.`}
        meanings={CEILING_MEANINGS}
        offered={classes}
        {...form.getInputProps("max_sensitivity")}
      />
      <Choice
        label="People's own keys"
        description={dropsKeys ? "Saving erases the keys that people have added." : undefined}
        meanings={OWN_KEYS}
        {...form.getInputProps("own_keys")}
      />
      <Part>Models</Part>
      <ModelRows rows={models} onChange={(rows) => form.setFieldValue("models", rows)} />
    </FormDialog>
  );
}
