import { Anchor, Badge, Menu } from "@mantine/core";
import { FolderKanban } from "lucide-react";
import { Link } from "react-router";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { useDialog } from "@/ui/opening";
import { Page } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { Time } from "@/ui/values";
import { AddButton, actionsColumn, Named } from "../shared/parts";
import { EditProjectDialog, PROJECT_READS, ProjectDialog, VISIBILITIES } from "./ProjectDialog";

type Project = Schema<"Project">;

export function ProjectList() {
  const { to } = useWorkspace();
  const projects = useAll("listProjects", {});
  const update = useWrite("updateProject", { refresh: PROJECT_READS });
  const { dialog, open, close } = useDialog();

  const columns: Column<Project>[] = [
    {
      title: "Name",
      cell: ({ id, name, archived }) => (
        <Named
          name={
            <Anchor component={Link} to={to(`admin/projects/${id}`)} inherit>
              {name}
            </Anchor>
          }
        >
          {archived && <Badge color="gray">Archived</Badge>}
        </Named>
      ),
    },
    { title: "Open to", cell: (project) => VISIBILITIES[project.visibility] },
    { title: "Created", optional: true, cell: (project) => <Time of={project.created_at} /> },
    actionsColumn(({ id, name, archived }) => (
      <RowMenu about={name}>
        <Menu.Item onClick={() => open(<EditProjectDialog id={id} onClose={close} />)}>
          Edit
        </Menu.Item>
        <Menu.Item component={Link} to={to(`admin/projects/${id}`)}>
          Members and groups
        </Menu.Item>
        <Menu.Item
          onClick={() =>
            update.mutate({ project_id: id, etag: "*", body: { archived: !archived } })
          }
        >
          {archived ? "Restore" : "Archive"}
        </Menu.Item>
      </RowMenu>
    )),
  ];
  const sorted = projects.data?.toSorted(
    (a, b) => Number(a.archived) - Number(b.archived) || a.name.localeCompare(b.name),
  );
  const none = (
    <Empty icon={FolderKanban} title="No projects yet">
      Make one for a team, a client or a topic. Questions can then be put to its documents alone.
    </Empty>
  );
  return (
    <Page
      title="Projects"
      description="A project groups documents, and can keep them to its members. An archived one can be searched, but takes nothing new."
      actions={
        <AddButton onClick={() => open(<ProjectDialog onClose={close} />)}>New project</AddButton>
      }
    >
      <Loaded query={{ ...projects, data: sorted }} empty={none}>
        {(rows) => (
          <DataTable label="Projects" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      {dialog}
    </Page>
  );
}
