import { Anchor, Stack } from "@mantine/core";
import type { Schema } from "@/api/types";
import { usePrincipalName, useProjectName } from "@/session/names";
import { bytes, count, moment, titleOf } from "@/ui/format";
import { Properties } from "@/ui/Properties";
import { Warnings } from "@/ui/states";
import { JsonBlock, SensitivityBadge } from "@/ui/values";
import { pathOf } from "../uploads/placing";

export function Details({ of: document }: { of: Schema<"Document"> }) {
  const { project_id, readers, source_url, metadata, external_id, filename } = document;
  const nameOf = usePrincipalName();
  const projectName = useProjectName();
  const named = readers && [
    ...(readers.principal_ids ?? []).map(nameOf),
    ...(readers.groups ?? []).map((group) => `the group ${group}`),
  ];
  const everyone = project_id ? "Everyone who can see the project" : "Everyone in the workspace";
  const dropped = pathOf(external_id);
  return (
    <Stack>
      <Warnings of={document.warnings} />
      <Properties
        of={{
          Title:
            ![filename, document.path?.split("/").at(-1)].includes(titleOf(document)) &&
            document.title,
          Path: document.path,
          File: (!document.path && dropped) || filename,
          Size: bytes(document.size_bytes),
          Pages: document.page_count && count(document.page_count),
          Sensitivity: <SensitivityBadge of={document.sensitivity} />,
          Project: project_id ? projectName(project_id) : "None",
          Readers: `${named ? `Only ${named.join(", ")}` : everyone}, if cleared for it`,
          "Added by": nameOf(document.created_by),
          Added: moment(document.created_at),
          Changed: document.updated_at !== document.created_at && moment(document.updated_at),
          Source: document.source,
          Address:
            source_url && /^https?:\/\//i.test(source_url) ? (
              <Anchor href={source_url} target="_blank" rel="noreferrer" inherit>
                {source_url}
              </Anchor>
            ) : (
              source_url
            ),
          "External id": !dropped && external_id,
          Metadata: Object.keys(metadata).length > 0 && <JsonBlock value={metadata} />,
        }}
      />
    </Stack>
  );
}
