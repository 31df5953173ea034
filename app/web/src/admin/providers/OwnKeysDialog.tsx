import { Badge, Button, Group, Paper, Stack, Text, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { KeyRound } from "lucide-react";
import { useState } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Confirm, Dialog } from "@/ui/dialogs";
import { Empty, Loaded, Problem } from "@/ui/states";
import { SECRET_INPUT } from "../shared/forms";

type Model = Schema<"ChatModel">;

const MALFORMED = new Error("A key has only Latin letters, digits and signs, and no spaces.");

export function OwnKeysDialog({ onClose }: { onClose: () => void }) {
  const models = useRead("listModels", {});
  const [removing, setRemoving] = useState<Model | null>(null);
  const remove = useWrite("deleteOwnKey", { refresh: ["listModels"], quiet: true });
  const open = models.data?.items.filter((model) => model.own_keys !== "FORBIDDEN");
  const providers = open && [...new Map(open.map((one) => [one.provider_id, one])).values()];
  const none = (
    <Empty icon={KeyRound} title="No provider takes your own key">
      An admin can allow that for each provider.
    </Empty>
  );
  return (
    <Dialog title="Your own keys" size="lg" onClose={onClose} closeOnEscape={!removing}>
      <Stack>
        <Loaded query={{ ...models, data: providers }} empty={none}>
          {(all) => (
            <>
              <Text size="sm" c="dimmed">
                With a key of your own, your questions are billed to your account at the provider.
                It is stored encrypted, and never shown again.
              </Text>
              {all.map((one) => (
                <OwnKey key={one.provider_id} of={one} onRemove={() => setRemoving(one)} />
              ))}
            </>
          )}
        </Loaded>
      </Stack>
      {removing && (
        <Confirm
          title={`Remove your key for ${removing.provider_name}?`}
          submit="Remove"
          onSubmit={() => remove.mutateAsync({ provider_id: removing.provider_id })}
          onClose={() => setRemoving(null)}
        >
          {removing.own_keys === "REQUIRED"
            ? "You cannot use its models until you add another."
            : "Your questions will use the shared key again."}
        </Confirm>
      )}
    </Dialog>
  );
}

function OwnKey({ of, onRemove }: { of: Model; onRemove: () => void }) {
  const [key, setKey] = useInputState("");
  const save = useWrite("setOwnKey", { refresh: ["listModels"], done: "Key saved", quiet: true });

  function send() {
    const input = { provider_id: of.provider_id, body: { api_key: key.trim() } };
    save.mutate(input, {
      onSuccess: () => {
        setKey("");
        save.reset();
      },
    });
  }

  return (
    <Paper
      withBorder
      p="md"
      component="form"
      aria-label={of.provider_name}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        send();
      }}
    >
      <Stack gap="xs">
        <Group gap="xs">
          <Text fw={600} dir="auto" style={{ overflowWrap: "anywhere" }}>
            {of.provider_name}
          </Text>
          {of.has_own_key && <Badge color="green">Using your key</Badge>}
          {!of.has_own_key && of.own_keys === "REQUIRED" && (
            <Badge color="yellow">Needs your key</Badge>
          )}
        </Group>
        <Group gap="xs" align="flex-end">
          <TextInput
            {...SECRET_INPUT}
            flex="1 1 14rem"
            miw={0}
            label={of.has_own_key ? "New key" : "Key"}
            description={of.host && `It is sent to ${of.host}.`}
            value={key}
            onChange={setKey}
            required
            withAsterisk={false}
          />
          <Button type="submit" loading={save.isPending}>
            Save
          </Button>
          {of.has_own_key && (
            <Button variant="default" onClick={onRemove}>
              Remove
            </Button>
          )}
        </Group>
        <Problem error={save.error?.status === 422 ? MALFORMED : save.error} />
      </Stack>
    </Paper>
  );
}
