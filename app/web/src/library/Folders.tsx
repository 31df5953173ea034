import { Anchor, Breadcrumbs, Stack, Text, VisuallyHidden } from "@mantine/core";
import { ChevronRight, Folder } from "lucide-react";
import { Link } from "react-router";
import { usePages } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { More } from "@/ui/DataTable";
import { count } from "@/ui/format";
import { Problem } from "@/ui/states";
import { type Filters, useFilterQuery } from "./filters";
import classes from "./folders.module.css";
import { IDLE_MS } from "./rows";

export function useFolders({ folder, project_id, sensitivity, q, pattern }: Filters) {
  // A search covers the subfolders, so they need not be offered.
  const enabled = !q && !pattern;
  const input = { folder, project_id, sensitivity };
  const query = usePages("listDocumentFolders", input, { enabled, poll: () => IDLE_MS });
  return { query, items: (enabled && query.data) || [] };
}

interface Props {
  folder?: string;
  /** Few documents follow, so the folders can have their room. */
  roomy: boolean;
  inside: ReturnType<typeof useFolders>;
}

/** Where one is in the library, and the folders that lead on from there. */
export function Folders({ folder, roomy, inside: { query, items } }: Props) {
  const { to } = useWorkspace();
  const search = useFilterQuery();
  function address(path: string) {
    const next = new URLSearchParams(search);
    if (path) next.set("folder", path);
    else next.delete("folder");
    return { pathname: to("library"), search: next.toString() };
  }
  const names = folder?.split("/") ?? [];
  if (!folder && !items.length && !query.error) return null;
  return (
    <Stack component="nav" aria-label="Folders" gap="xs" flex="none">
      <Breadcrumbs separator={<ChevronRight size={14} />} separatorMargin={4} fz="sm">
        {["All documents", ...names].map((name, depth) => {
          const path = names.slice(0, depth).join("/");
          return depth === names.length ? (
            <Text key={path} inherit fw={600} aria-current="page" className={classes.crumb}>
              <bdi>{name}</bdi>
            </Text>
          ) : (
            <Anchor
              key={path}
              component={Link}
              to={address(path)}
              inherit
              className={classes.crumb}
            >
              <bdi>{name}</bdi>
            </Anchor>
          );
        })}
      </Breadcrumbs>
      <Problem error={query.error} retry={query.refetch} />
      {items.length > 0 && (
        <div className={classes.folders} data-roomy={roomy || undefined}>
          {items.map(({ name, path, document_count }) => (
            <Link key={path} to={address(path)} title={name} className={classes.folder}>
              <Folder size={16} />
              <bdi>{name}</bdi>
              <span>
                {count(document_count)}
                <VisuallyHidden>{document_count === 1 ? " document" : " documents"}</VisuallyHidden>
              </span>
            </Link>
          ))}
          <More of={query} />
        </div>
      )}
    </Stack>
  );
}
