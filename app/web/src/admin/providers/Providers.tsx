/** The providers of a workspace, or those of the instance. */

import { Button, Menu } from "@mantine/core";
import { Cpu } from "lucide-react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { RowMenu } from "@/ui/controls";
import { Confirm } from "@/ui/dialogs";
import { useDialog } from "@/ui/opening";
import { useClasses } from "@/ui/pickers";
import { Empty, Loaded } from "@/ui/states";
import { AddButton } from "../shared/parts";
import { AccessDialog } from "./AccessDialog";
import { CheckDialog } from "./CheckDialog";
import { PROVIDER_READS } from "./kinds";
import { ProviderCard } from "./ProviderCard";
import { EditProviderDialog, type Home, ProviderDialog } from "./ProviderDialog";

export const CEILINGS =
  "The services whose models write answers. Each has a ceiling: nothing more sensitive is ever sent to it, and the asker is told when evidence was withheld.";

export function AddProvider({ home }: { home: Home }) {
  const { dialog, open, close } = useDialog();
  const check = (id: string) => open(<CheckDialog id={id} editable onClose={close} />);
  const form = (
    <ProviderDialog home={home} onClose={close} onAdded={home === "WORKSPACE" ? check : close} />
  );
  return (
    <>
      <AddButton onClick={() => open(form)}>Add provider</AddButton>
      {dialog}
    </>
  );
}

export function Providers({ home }: { home: Home }) {
  const inWorkspace = home === "WORKSPACE";
  const { classes } = useClasses();
  const providers = useRead(inWorkspace ? "listProviders" : "listInstanceProviders", {});
  const options = { refresh: PROVIDER_READS, quiet: true };
  const removeOwn = useWrite("deleteProvider", options);
  const removeShared = useWrite("deleteInstanceProvider", options);
  const { dialog, open, close } = useDialog();

  function actions({ id, name, scope, max_sensitivity }: Schema<"Provider">) {
    const editable = scope === home && classes.includes(max_sensitivity);
    const restrictable = inWorkspace && (editable || scope !== home);
    const removal = (
      <Confirm
        title={`Delete ${name}?`}
        submit="Delete"
        onSubmit={() =>
          inWorkspace
            ? removeOwn.mutateAsync({ provider_id: id })
            : removeShared.mutateAsync({ instance_provider_id: id })
        }
        onClose={close}
      >
        Its key and people's own keys for it are erased. Presets{" "}
        {!inWorkspace && "in every workspace "}
        can no longer use its models.
      </Confirm>
    );
    const edit = <EditProviderDialog home={home} id={id} onClose={close} />;
    return (
      <>
        {inWorkspace && (
          <Button
            size="xs"
            variant="default"
            onClick={() => open(<CheckDialog id={id} editable={editable} onClose={close} />)}
          >
            Check
          </Button>
        )}
        {(editable || restrictable) && (
          <RowMenu about={name}>
            {editable && <Menu.Item onClick={() => open(edit)}>Edit</Menu.Item>}
            {restrictable && (
              <Menu.Item onClick={() => open(<AccessDialog id={id} onClose={close} />)}>
                Who may use it
              </Menu.Item>
            )}
            {editable && (
              <Menu.Item color="red" onClick={() => open(removal)}>
                Delete
              </Menu.Item>
            )}
          </RowMenu>
        )}
      </>
    );
  }

  const none = (
    <Empty icon={Cpu} title="No providers yet">
      Until one is added, answers are the best sentences of your documents, quoted as they stand.
    </Empty>
  );
  return (
    <>
      <Loaded query={{ ...providers, data: providers.data?.items }} empty={none}>
        {(all) => all.map((one) => <ProviderCard key={one.id} of={one} actions={actions(one)} />)}
      </Loaded>
      {dialog}
    </>
  );
}
