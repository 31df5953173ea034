import { Group, Stack, Tabs, Text } from "@mantine/core";
import { AddProvider, CEILINGS, Providers } from "@/admin/providers/Providers";
import { useMe } from "@/session/context";
import { NotFound } from "@/shell/errors";
import { Page } from "@/ui/Page";
import { Users } from "./Users";
import { Workspaces } from "./Workspaces";

export default function InstanceScreen() {
  if (!useMe().actions.includes("INSTANCE_MANAGE")) return <NotFound />;
  return (
    <Page
      title="Instance"
      description="What all workspaces share. You see their names here, but none of their content."
    >
      <Tabs defaultValue="users" keepMounted={false}>
        <Tabs.List mb="md">
          <Tabs.Tab value="users">Users</Tabs.Tab>
          <Tabs.Tab value="workspaces">Workspaces</Tabs.Tab>
          <Tabs.Tab value="providers">Providers</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="users">
          <Users />
        </Tabs.Panel>
        <Tabs.Panel value="workspaces">
          <Workspaces />
        </Tabs.Panel>
        <Tabs.Panel value="providers">
          <Stack>
            <Group justify="space-between">
              <Text size="sm" c="dimmed" flex="1 1 18rem">
                {CEILINGS} Every workspace gets these, and can check the connection.
              </Text>
              <AddProvider home="INSTANCE" />
            </Group>
            <Providers home="INSTANCE" />
          </Stack>
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}
