import { Button } from "@mantine/core";
import { ArrowLeft } from "lucide-react";
import { Link, useParams } from "react-router";
import { useRead } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { useDialog } from "@/ui/opening";
import { Page } from "@/ui/Page";
import { Loaded, Warnings } from "@/ui/states";
import { EditProjectDialog, VISIBILITY_MEANINGS } from "./ProjectDialog";
import { ProjectGroups, ProjectMembers } from "./ProjectPeople";

const ARCHIVED = {
  code: "PROJECT_ARCHIVED",
  message: "This project is archived. It can be searched, but takes nothing new.",
};

export function ProjectScreen() {
  const { projectId = "" } = useParams();
  const { to } = useWorkspace();
  const project = useRead("getProject", { project_id: projectId });
  const { dialog, open, close } = useDialog();
  const actions = (
    <>
      <Button
        component={Link}
        to={to("admin/projects")}
        variant="subtle"
        leftSection={<ArrowLeft size={16} />}
      >
        All projects
      </Button>
      {project.data && (
        <Button
          variant="default"
          onClick={() => open(<EditProjectDialog id={projectId} onClose={close} />)}
        >
          Edit
        </Button>
      )}
    </>
  );
  return (
    <Page
      title={project.data?.name ?? "Project"}
      description={project.data && VISIBILITY_MEANINGS[project.data.visibility]}
      actions={actions}
    >
      <Loaded query={project}>
        {({ id, archived }) => (
          <>
            <Warnings of={archived ? [ARCHIVED] : []} />
            <ProjectMembers project_id={id} />
            <ProjectGroups project_id={id} />
          </>
        )}
      </Loaded>
      {dialog}
    </Page>
  );
}
