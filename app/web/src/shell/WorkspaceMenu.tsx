import { Box, Menu, Text, UnstyledButton } from "@mantine/core";
import { Check, ChevronsUpDown, Plus } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { useMe, useWorkspace } from "@/session/context";
import { words } from "@/ui/format";
import classes from "./frame.module.css";
import { Logo } from "./Logo";
import { NewWorkspace } from "./NewWorkspace";

export function WorkspaceMenu() {
  const me = useMe();
  const here = useWorkspace();
  const [creating, setCreating] = useState(false);
  return (
    <>
      <Menu width="target">
        <Menu.Target>
          <UnstyledButton className={classes.item} title="Switch workspace">
            <Logo size={30} />
            <Box component="span" flex={1} miw={0}>
              <Text span display="block" size="sm" fw={600} truncate>
                {here.workspace_name}
              </Text>
              <Text span display="block" size="xs" c="dimmed" truncate>
                {words(here.role)} · {words(here.clearance)}
              </Text>
            </Box>
            <ChevronsUpDown size={15} />
          </UnstyledButton>
        </Menu.Target>
        <Menu.Dropdown mah="70dvh" style={{ overflowY: "auto" }}>
          {me.memberships.map(({ workspace_id, workspace_name }) => (
            <Menu.Item
              key={workspace_id}
              component={Link}
              to={`/w/${workspace_id}`}
              rightSection={workspace_id === here.workspace_id && <Check size={15} />}
              style={{ overflowWrap: "anywhere" }}
            >
              {workspace_name}
            </Menu.Item>
          ))}
          {me.actions.includes("WORKSPACE_CREATE") && (
            <>
              <Menu.Divider />
              <Menu.Item leftSection={<Plus size={15} />} onClick={() => setCreating(true)}>
                New workspace
              </Menu.Item>
            </>
          )}
        </Menu.Dropdown>
      </Menu>
      {creating && <NewWorkspace onClose={() => setCreating(false)} />}
    </>
  );
}
