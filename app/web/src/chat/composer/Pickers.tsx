import { Button, Menu, Text } from "@mantine/core";
import {
  Check,
  ChevronDown,
  Cpu,
  Folder,
  KeyRound,
  type LucideIcon,
  SlidersHorizontal,
} from "lucide-react";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { words } from "@/ui/format";
import { useProjectChoices } from "@/ui/pickers";

const OwnKeysDialog = lazy(async () => ({
  default: (await import("@/admin/providers/OwnKeysDialog")).OwnKeysDialog,
}));

interface Choice {
  value: string | null;
  label: string;
  description?: string;
}

interface Props {
  value: string | null;
  onChange: (value: string | null) => void;
}

interface PickerProps extends Props {
  name: string;
  icon: LucideIcon;
  choices: Choice[];
  children?: ReactNode;
}

function Picker({ name, icon: Icon, choices, value, onChange, children }: PickerProps) {
  const chosen = choices.find((choice) => choice.value === value) ?? choices[0];
  return (
    <Menu position="top-start" width={300}>
      <Menu.Target>
        <Button
          size="compact-sm"
          h={28}
          fz="xs"
          variant="subtle"
          color="gray"
          maw={190}
          aria-label={`${name}: ${chosen?.label}`}
          leftSection={<Icon size={14} />}
          rightSection={<ChevronDown size={13} />}
        >
          <Text span inherit truncate lh={1.5}>
            {chosen?.label}
          </Text>
        </Button>
      </Menu.Target>
      <Menu.Dropdown mah="45dvh" style={{ overflowY: "auto", overflowWrap: "anywhere" }}>
        {choices.map((choice) => (
          <Menu.Item
            key={choice.value}
            onClick={() => onChange(choice.value)}
            rightSection={choice === chosen && <Check size={15} />}
          >
            {choice.label}
            <Text span display="block" size="xs" c="dimmed">
              {choice.description}
            </Text>
          </Menu.Item>
        ))}
        {children}
      </Menu.Dropdown>
    </Menu>
  );
}

/** The presets, and the one that `id` stands for. */
export function usePreset(id: string | null) {
  const presets = useRead("listPresets", {}).data?.items ?? [];
  return {
    presets,
    preset: presets.find((one) => one.id === id) ?? presets.find((one) => one.is_default),
  };
}

export function PresetPicker({ value, onChange }: Props) {
  const { presets, preset } = usePreset(value);
  if (!preset) return null;
  const choices = presets.map(({ id, name, description }) => ({
    value: id,
    label: name,
    description,
  }));
  return (
    <Picker
      name="Preset"
      icon={SlidersHorizontal}
      choices={choices}
      value={preset.id}
      onChange={onChange}
    />
  );
}

export function ProjectPicker(props: Props) {
  const projects = useProjectChoices();
  if (!projects.length) return null;
  const choices = [{ value: null, label: "All documents" }, ...projects];
  return <Picker name="Project" icon={Folder} choices={choices} {...props} />;
}

/** The choice, unless that model has been taken away since. */
export function useOffered(choice: Schema<"ModelChoice"> | null) {
  const models = useRead("listModels", {}).data?.items;
  const gone = models?.every(
    ({ provider_id, name }) => provider_id !== choice?.provider_id || name !== choice.name,
  );
  return gone ? null : choice;
}

interface ModelProps {
  value: Schema<"ModelChoice"> | null;
  onChange: (value: Schema<"ModelChoice"> | null) => void;
}

export function ModelPicker({ value, onChange }: ModelProps) {
  const models = useRead("listModels", {}).data?.items ?? [];
  const [keying, setKeying] = useState(false);
  const takesKeys = models.some((model) => model.own_keys !== "FORBIDDEN");
  if (models.length < 2 && !takesKeys) return null;
  const keyOf = ({ provider_id, name }: Schema<"ModelChoice">) =>
    JSON.stringify({ provider_id, name });
  const choices = models.map((model) => ({
    value: keyOf(model),
    label: model.name,
    description: `${model.provider_name}. It may see up to ${words(model.max_sensitivity)}.`,
  }));
  return (
    <>
      <Picker
        name="Model"
        icon={Cpu}
        choices={[{ value: null, label: "Usual model" }, ...choices]}
        value={value && keyOf(value)}
        onChange={(key) => onChange(key && JSON.parse(key))}
      >
        {takesKeys && (
          <Menu.Item leftSection={<KeyRound size={15} />} onClick={() => setKeying(true)}>
            Your own keys
          </Menu.Item>
        )}
      </Picker>
      <Suspense>{keying && <OwnKeysDialog onClose={() => setKeying(false)} />}</Suspense>
    </>
  );
}
