import { Badge, Menu, Text } from "@mantine/core";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { plural } from "@/ui/format";
import { Fresh, useDialog } from "@/ui/opening";
import { Page } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { AddButton, actionsColumn, Named } from "../shared/parts";
import { PRESET_READS, PresetDialog } from "./PresetDialog";
import { ANSWERS, answersOf } from "./values";

type Preset = Schema<"Preset">;

function Model({ extractive, model, fallbacks }: Preset) {
  if (extractive) return "None";
  return (
    <Text size="sm" miw={120} style={{ overflowWrap: "anywhere" }}>
      {model?.name ?? "First available"}
      {fallbacks.length > 0 && `, and ${plural(fallbacks.length, "fallback")}`}
    </Text>
  );
}

export default function PresetsScreen() {
  const presets = useRead("listPresets", {});
  const update = useWrite("updatePreset", { refresh: PRESET_READS, done: "Default changed" });
  const remove = useWrite("deletePreset", { refresh: PRESET_READS, quiet: true });
  const { dialog, open, close } = useDialog();

  function menu(preset: Preset) {
    const { id: preset_id, name, built_in, is_default } = preset;
    const edit = (
      <Fresh read="getPreset" input={{ preset_id }} onClose={close}>
        {(fresh) => <PresetDialog from={fresh} etag={fresh.etag} onClose={close} />}
      </Fresh>
    );
    const copy = { ...preset, name: `${name.slice(0, 190)} (copy)` };
    const removal = (
      <Confirm
        title={`Delete ${name}?`}
        submit="Delete"
        onSubmit={() => remove.mutateAsync({ preset_id })}
        onClose={close}
      >
        Its conversations go on with the default preset.
      </Confirm>
    );
    return (
      <RowMenu about={name}>
        {!built_in && <Menu.Item onClick={() => open(edit)}>Edit</Menu.Item>}
        <Menu.Item onClick={() => open(<PresetDialog from={copy} onClose={close} />)}>
          Make a copy
        </Menu.Item>
        {!is_default && (
          <Menu.Item
            onClick={() => update.mutate({ preset_id, etag: "*", body: { is_default: true } })}
          >
            Make default
          </Menu.Item>
        )}
        {!built_in && (
          <Menu.Item color="red" onClick={() => open(removal)}>
            Delete
          </Menu.Item>
        )}
      </RowMenu>
    );
  }

  const columns: Column<Preset>[] = [
    {
      title: "Name",
      cell: ({ name, description, is_default, built_in, locked }) => (
        <Named name={name} detail={description}>
          {is_default && <Badge>Default</Badge>}
          {built_in && <Badge color="gray">Built in</Badge>}
          {locked && <Badge color="gray">Locked</Badge>}
        </Named>
      ),
    },
    { title: "Answers", optional: true, cell: (preset) => ANSWERS[answersOf(preset)] },
    { title: "Model", optional: true, cell: Model },
    actionsColumn(menu),
  ];
  return (
    <Page
      title="Presets"
      description="A preset says how questions are answered: its instructions, model, search and tools. People pick one in the chat. To adjust a built-in one, make a copy."
      actions={
        <AddButton onClick={() => open(<PresetDialog onClose={close} />)}>New preset</AddButton>
      }
    >
      <Loaded query={presets}>
        {({ items }) => (
          <DataTable label="Presets" rows={items} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      {dialog}
    </Page>
  );
}
