import { Button, Tabs } from "@mantine/core";
import { UserPlus } from "lucide-react";
import { useDialog } from "@/ui/opening";
import { Page } from "@/ui/Page";
import { Groups } from "./Groups";
import { Invitations, InviteDialog } from "./Invitations";
import { AddMemberDialog } from "./MemberDialogs";
import { People } from "./People";

export default function MembersScreen() {
  const { dialog, open, close } = useDialog();
  const actions = (
    <>
      <Button variant="default" onClick={() => open(<AddMemberDialog onClose={close} />)}>
        Add by user id
      </Button>
      <Button
        leftSection={<UserPlus size={16} />}
        onClick={() => open(<InviteDialog onClose={close} />)}
      >
        Invite
      </Button>
    </>
  );
  return (
    <Page
      title="Members"
      description="A role says what someone may do. A clearance is the most sensitive class of document that they may read."
      actions={actions}
    >
      <Tabs defaultValue="people" keepMounted={false}>
        <Tabs.List mb="md">
          <Tabs.Tab value="people">People</Tabs.Tab>
          <Tabs.Tab value="invitations">Invitations</Tabs.Tab>
          <Tabs.Tab value="groups">Groups</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="people">
          <People />
        </Tabs.Panel>
        <Tabs.Panel value="invitations">
          <Invitations />
        </Tabs.Panel>
        <Tabs.Panel value="groups">
          <Groups />
        </Tabs.Panel>
      </Tabs>
      {dialog}
    </Page>
  );
}
