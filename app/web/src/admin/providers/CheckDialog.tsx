import { Alert, Button, Checkbox, Group, Stack, Text, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { CircleCheck } from "lucide-react";
import { useEffect, useState } from "react";
import { useWrite } from "@/api/hooks";
import type { Output } from "@/api/types";
import { Dialog } from "@/ui/dialogs";
import { plural } from "@/ui/format";
import { type Closable, Fresh } from "@/ui/opening";
import { Loading, Problem } from "@/ui/states";
import { labelled } from "../shared/forms";
import { PROVIDER_READS } from "./kinds";

interface Props extends Closable {
  editable: boolean;
}

/** Asks a provider for its models, and lets an admin choose among them. */
export function CheckDialog({ id, ...rest }: Props & { id: string }) {
  return (
    <Fresh read="getProvider" input={{ provider_id: id }} onClose={rest.onClose}>
      {(provider) => <Check provider={provider} {...rest} />}
    </Fresh>
  );
}

function Check({ provider, editable, onClose }: Props & { provider: Output<"getProvider"> }) {
  const { id: provider_id, etag } = provider;
  const offered = provider.models.map((model) => model.name);
  const [chosen, setChosen] = useState(offered);
  const [sought, setSought] = useInputState("");
  const [problem, setProblem] = useState<Error | null>(null);
  const update = useWrite("updateProvider", { refresh: PROVIDER_READS, quiet: true });
  const { mutate, data, error } = useWrite("checkProvider", {
    refresh: PROVIDER_READS,
    quiet: true,
  });
  useEffect(() => mutate({ provider_id }), [mutate, provider_id]);

  function save() {
    const models = chosen.map(
      (name) => provider.models.find((one) => one.name === name) ?? { name },
    );
    update
      .mutateAsync({ provider_id, etag, body: { models } })
      .catch(labelled({ models: "Models" }))
      .then(onClose, setProblem);
  }

  const failure = error ?? (data?.error ? new Error(data.error.message) : null);
  const reported = failure ? undefined : data?.models;
  const names = [...new Set([...offered, ...(reported ?? [])])];
  const changed = chosen.length !== offered.length || chosen.some((one) => !offered.includes(one));
  return (
    <Dialog title={`Connection to ${provider.name}`} onClose={onClose}>
      <Stack style={{ overflowWrap: "anywhere" }}>
        {!failure && !reported && <Loading rows={3} />}
        <Problem error={failure} retry={() => mutate({ provider_id })} />
        {reported && (
          <Alert color="green" role="status" p="sm" icon={<CircleCheck size={18} />}>
            It answered, and lists {plural(reported.length, "model")}. No content was sent.
          </Alert>
        )}
        {reported && names.length > 10 && (
          <TextInput
            type="search"
            aria-label="Find a model"
            placeholder="Find a model"
            value={sought}
            onChange={setSought}
          />
        )}
        {reported && (
          <Checkbox.Group
            label="Models to offer"
            description={editable && "Edit the provider to set a new one's window and prices."}
            value={chosen}
            onChange={setChosen}
          >
            <Stack gap="xs" mt="xs" p={4} mah={280} style={{ overflowY: "auto" }}>
              {names
                .filter((name) => name.toLowerCase().includes(sought.toLowerCase()))
                .map((name) => (
                  <Checkbox
                    key={name}
                    value={name}
                    label={name}
                    disabled={!editable}
                    description={!reported.includes(name) && "The provider does not list this one."}
                  />
                ))}
            </Stack>
          </Checkbox.Group>
        )}
        {!chosen.length && <Text size="sm">Keep at least one model.</Text>}
        <Problem error={problem} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            {changed ? "Cancel" : "Done"}
          </Button>
          {changed && (
            <Button disabled={!chosen.length} loading={update.isPending} onClick={save}>
              Save
            </Button>
          )}
        </Group>
      </Stack>
    </Dialog>
  );
}
