import { Badge, Menu, Switch, Text } from "@mantine/core";
import { useRead, useWrite } from "@/api/hooks";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { words } from "@/ui/format";
import { Fresh, useDialog } from "@/ui/opening";
import { useClasses } from "@/ui/pickers";
import { Loaded } from "@/ui/states";
import { SensitivityBadge } from "@/ui/values";
import { actionsColumn, Named } from "../shared/parts";
import { ReviewDialog, VersionsDialog } from "./DefinitionDialogs";
import { ToolDialog } from "./ToolDialog";
import { isArriving, kindOf, lacksEngine, rolesOf, TOOL_READS, type Tool } from "./terms";

const RISK_COLORS = { READ: "gray", WRITE: "yellow", CONSEQUENTIAL: "red" };

const Risk = ({ risk }: Tool) => <Badge color={RISK_COLORS[risk]}>{words(risk)}</Badge>;

function ToolName(tool: Tool) {
  const detail = isArriving(tool) ? "Fetching its definition from the server…" : tool.description;
  return (
    <>
      <Named name={tool.name} detail={detail}>
        <Badge color="gray">{kindOf(tool)}</Badge>
        {tool.trusted && <Badge>Trusted</Badge>}
      </Named>
      <Text size="xs" hiddenFrom="sm">
        {words(tool.risk)} · Up to {tool.max_sensitivity.toLowerCase()} · {rolesOf(tool)}
      </Text>
      {tool.remote && !tool.error && (
        <Text size="xs" style={{ overflowWrap: "anywhere" }}>
          {tool.remote.obstacle ?? (tool.enabled && `Runs on ${tool.remote.host}`)}
        </Text>
      )}
      {tool.error && (
        <Text size="xs" c="var(--mantine-color-error)" style={{ overflowWrap: "anywhere" }}>
          {tool.error.message}
        </Text>
      )}
    </>
  );
}

export function ToolTable() {
  const { classes } = useClasses();
  const tools = useRead(
    "listTools",
    {},
    { refetchInterval: ({ state }) => (state.data?.items.some(isArriving) ? 1000 : false) },
  );
  const update = useWrite("updateTool", { refresh: TOOL_READS });
  const remove = useWrite("deleteTool", { refresh: TOOL_READS, quiet: true });
  const { dialog, open, close } = useDialog();

  const editable = (tool: Tool) => !tool.reaches_outside || classes.includes(tool.max_sensitivity);
  const setEnabled = (tool: Tool, enabled: boolean) =>
    update.mutate({ tool_id: tool.id, etag: "*", body: { enabled } });
  const edit = ({ id, kind }: Tool, enable = false) =>
    open(
      <Fresh read="getTool" input={{ tool_id: id }} onClose={close}>
        {(tool) => <ToolDialog kind={kind} tool={tool} enable={enable} onClose={close} />}
      </Fresh>,
    );

  function toggle(tool: Tool) {
    if (tool.enabled) setEnabled(tool, false);
    else if (tool.kind === "MCP") open(<ReviewDialog id={tool.id} onClose={close} />);
    else if (lacksEngine(tool)) edit(tool, true);
    else setEnabled(tool, true);
  }

  function menu(tool: Tool) {
    const removal = (
      <Confirm
        title={`Delete ${tool.name}?`}
        submit="Delete"
        onSubmit={() => remove.mutateAsync({ tool_id: tool.id })}
        onClose={close}
      >
        Models can no longer call it, and calls that wait for approval will fail.
      </Confirm>
    );
    return (
      <RowMenu about={tool.name}>
        {editable(tool) && <Menu.Item onClick={() => edit(tool)}>Edit</Menu.Item>}
        {editable(tool) && tool.error && !tool.input_schema && (
          // Any change makes the service fetch a missing definition.
          <Menu.Item onClick={() => setEnabled(tool, false)}>Ask the server again</Menu.Item>
        )}
        {tool.version > 0 && (
          <Menu.Item onClick={() => open(<VersionsDialog tool={tool} onClose={close} />)}>
            Versions
          </Menu.Item>
        )}
        {tool.kind !== "BUILT_IN" && (
          <Menu.Item color="red" onClick={() => open(removal)}>
            Delete
          </Menu.Item>
        )}
      </RowMenu>
    );
  }

  const columns: Column<Tool>[] = [
    { title: "Tool", cell: ToolName },
    { title: "Risk", optional: true, cell: Risk },
    {
      title: "Ceiling",
      optional: true,
      cell: (tool) => <SensitivityBadge of={tool.max_sensitivity} />,
    },
    { title: "For", optional: true, cell: rolesOf },
    {
      title: "On",
      cell: (tool) => (
        <Switch
          aria-label={`${tool.name} is on`}
          checked={tool.enabled}
          disabled={
            !editable(tool) || !tool.input_schema || Boolean(!tool.enabled && tool.remote?.obstacle)
          }
          onChange={() => toggle(tool)}
        />
      ),
    },
    actionsColumn((tool) => (editable(tool) || tool.version > 0) && menu(tool)),
  ];
  return (
    <>
      <Loaded query={tools}>
        {({ items }) => (
          <DataTable label="Tools" rows={items} columns={columns} rowKey={(tool) => tool.id} />
        )}
      </Loaded>
      {dialog}
    </>
  );
}
