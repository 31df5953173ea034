import { Button, Menu, Paper, Switch } from "@mantine/core";
import { Plus } from "lucide-react";
import { useRead, useWrite } from "@/api/hooks";
import { useDialog } from "@/ui/opening";
import { Page, Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { ToolDialog } from "./ToolDialog";
import { ToolTable } from "./ToolTable";
import { KINDS } from "./terms";

export default function ToolsScreen() {
  const { dialog, open, close } = useDialog();
  const add = (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button leftSection={<Plus size={16} />}>Add tool</Button>
      </Menu.Target>
      <Menu.Dropdown>
        {(Object.keys(KINDS) as (keyof typeof KINDS)[]).map((kind) => (
          <Menu.Item key={kind} onClick={() => open(<ToolDialog kind={kind} onClose={close} />)}>
            {KINDS[kind].menu}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
  return (
    <Page
      title="Tools"
      description="What a model may do besides answering. A tool's risk decides who approves a call, and it is refused in a conversation above its ceiling."
      actions={add}
    >
      <ToolTable />
      <Approvers />
      {dialog}
    </Page>
  );
}

function Approvers() {
  const settings = useRead("getToolSettings", {});
  const set = useWrite("setToolSettings", { refresh: ["getToolSettings"], done: "Saved" });
  return (
    <Section title="Approvals">
      <Loaded query={settings}>
        {({ second_person }) => (
          <Paper withBorder p="md">
            <Switch
              label="Require a second person"
              description="No admin may approve a consequential call of their own. This takes at least two admins."
              checked={second_person}
              onChange={() => set.mutate({ body: { second_person: !second_person } })}
            />
          </Paper>
        )}
      </Loaded>
    </Section>
  );
}
