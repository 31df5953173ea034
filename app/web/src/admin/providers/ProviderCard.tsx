import { Badge, Box, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import type { Schema } from "@/api/types";
import { count, when, words } from "@/ui/format";
import { SensitivityBadge } from "@/ui/values";
import { Named } from "../shared/parts";
import { CEILING_MEANINGS } from "../shared/rights";
import { KINDS } from "./kinds";

type Provider = Schema<"Provider">;

const SCOPES = {
  SETTINGS: "From the server's settings",
  INSTANCE: "For every workspace",
  WORKSPACE: "This workspace",
};

const FAULTS: Record<string, string> = {
  MODEL_PROVIDER_UNAVAILABLE: "It did not answer",
  MODEL_PROVIDER_REFUSED: "It refused the key, the model or the address",
  EGRESS_REFUSED: "Its address was not allowed",
};

function Health({ status }: Schema<"ProviderHealth">) {
  if (status === "UNKNOWN") return <Badge color="gray">Not used yet</Badge>;
  return status === "OK" ? (
    <Badge color="green">Working</Badge>
  ) : (
    <Badge color="red">Failing</Badge>
  );
}

function keysOf({ has_key, own_keys }: Provider): string {
  if (own_keys === "REQUIRED") return "Own keys required";
  const shared = has_key ? "Key stored" : "No key";
  return own_keys === "ALLOWED" ? `${shared}, own keys allowed` : shared;
}

function factsOf({ context_tokens, input_price, output_price }: Schema<"ModelSpec">): string {
  const prices = [
    input_price != null && `${input_price} in`,
    output_price != null && `${output_price} out`,
  ].filter(Boolean);
  const window = `${count(context_tokens ?? 0)} tokens`;
  return prices.length ? `${window} · ${prices.join(", ")} per million` : window;
}

/** As the policy has it: a rule whose model is gone covers the models that no rule names. */
function usersOf({ rules = [], models }: Provider, name: string): string | null {
  const own = rules.filter((rule) => rule.model === name);
  const general = rules.filter((rule) => models.every((model) => model.name !== rule.model));
  const applying = own.length ? own : general;
  if (!applying.length) return null;
  const users = applying.flatMap(({ roles = [], groups = [] }) => [...roles.map(words), ...groups]);
  return users.length ? `Only for ${[...new Set(users)].join(", ")}` : "For no one";
}

export function ProviderCard({ of, actions }: { of: Provider; actions: ReactNode }) {
  const { name, kind, base_url, health, max_sensitivity } = of;
  return (
    <Paper withBorder component="section" aria-label={name} style={{ overflowWrap: "anywhere" }}>
      <Stack p="md" gap="sm">
        <Group justify="space-between" align="flex-start" wrap="nowrap">
          <Box>
            <Group gap={6}>
              <Title order={2} dir="auto" mr={4}>
                {name}
              </Title>
              <Badge color="gray">{SCOPES[of.scope]}</Badge>
              {health && <Health {...health} />}
            </Group>
            <Text size="xs" c="dimmed" mt={4}>
              {[KINDS[kind].name, base_url, keysOf(of)].filter(Boolean).join(" · ")}
            </Text>
            {health?.code && health.checked_at && (
              <Text size="xs" c="var(--mantine-color-error)" mt={4}>
                {FAULTS[health.code] ?? words(health.code)} ({when(health.checked_at)}).
              </Text>
            )}
          </Box>
          <Group gap={4} wrap="nowrap" flex="none">
            {actions}
          </Group>
        </Group>
        <Group gap="xs" px="sm" py="xs" bg="var(--surface)" bdrs="md">
          <ShieldCheck size={18} />
          <Text size="sm" fw={600}>
            Ceiling
          </Text>
          <SensitivityBadge of={max_sensitivity} />
          <Text size="sm">{CEILING_MEANINGS[max_sensitivity]}</Text>
        </Group>
      </Stack>
      <Box component="ul" aria-label="Models" m={0} p={0}>
        {of.models.map((model) => (
          <Group
            component="li"
            key={model.name}
            justify="space-between"
            gap={4}
            px="md"
            py="xs"
            style={{ borderTop: "var(--line)" }}
          >
            <Named name={model.name} detail={usersOf(of, model.name)}>
              {model.vision && <Badge color="gray">Sees images</Badge>}
            </Named>
            <Text size="xs" c="dimmed">
              {factsOf(model)}
            </Text>
          </Group>
        ))}
      </Box>
    </Paper>
  );
}
