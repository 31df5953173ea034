import { Alert, Anchor, Box, Group, SegmentedControl } from "@mantine/core";
import { useQueries } from "@tanstack/react-query";
import { History } from "lucide-react";
import { useState } from "react";
import { readOptions, useAll, useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Loaded, Loading, Missing } from "@/ui/states";
import type { Span } from "@/ui/text";
import { Pages } from "./Pages";
import type { Source } from "./source";
import classes from "./source.module.css";
import { TextView } from "./TextView";

/** The document's pages or text, at the located words. It fills its parent's height. */
export function SourceBody({ source }: { source: Source }) {
  const { document_id, version_id, locator, more } = source;
  const spans = locator ? [locator, ...(more ?? [])] : [];
  const key = JSON.stringify([document_id, version_id, spans]);
  return <Versioned key={key} documentId={document_id} versionId={version_id} spans={spans} />;
}

interface Props {
  documentId: string;
  versionId?: string;
  spans: Span[];
}

function Versioned({ documentId, versionId, spans }: Props) {
  const [moved, setMoved] = useState(false);
  const versions = useAll("listDocumentVersions", { document_id: documentId }, { staleTime: 0 });
  const current = versions.data?.find((one) => one.current) ?? versions.data?.[0];
  const version =
    versionId && !moved ? versions.data?.find((one) => one.id === versionId) : current;
  if (!version || versions.error?.passing === false) {
    return (
      <Box p="md">
        <Loaded query={versions}>{() => <Missing />}</Loaded>
      </Box>
    );
  }
  return (
    <div className={classes.column}>
      {current && current.number > version.number && (
        <Alert
          role="note"
          color="yellow"
          radius={0}
          p="xs"
          icon={<History size={16} />}
          flex="none"
        >
          This is version {version.number}, which version {current.number} has replaced.{" "}
          <Anchor
            component="button"
            size="sm"
            c="inherit"
            underline="always"
            onClick={() => setMoved(true)}
          >
            Show the current version
          </Anchor>
        </Alert>
      )}
      <Content key={version.id} version={version} spans={moved ? [] : spans} />
    </div>
  );
}

function Content({ version, spans }: { version: Schema<"DocumentVersion">; spans: Span[] }) {
  const client = useClient();
  const [view, setView] = useState("Page");
  const address = { document_id: version.document_id, version_id: version.id };
  // With nothing to highlight, the first character still gives the size of a page.
  const sought = spans.length ? spans : [{ start: 0, end: 1 }];
  const found = useQueries({
    queries: (version.page_count ? sought : []).map(({ start, end }) => ({
      ...readOptions(client, "getTextBoxes", { ...address, start, end }),
      staleTime: Number.POSITIVE_INFINITY,
    })),
  });
  if (found.some((one) => one.isPending)) {
    return (
      <Box p="md">
        <Loading rows={8} />
      </Box>
    );
  }
  const text = <TextView address={address} spans={spans} />;
  // Slides have numbers but no pictures, and a page that cannot be drawn still has its text.
  const located = found.flatMap((one) => one.data?.pages ?? []);
  if (!located.length) return text;
  const choice = (
    <SegmentedControl
      size="xs"
      aria-label="Show as"
      data={["Page", "Text"]}
      value={view}
      onChange={setView}
    />
  );
  if (view === "Text") {
    return (
      <>
        <Group className={classes.tools}>{choice}</Group>
        {text}
      </>
    );
  }
  return (
    <Pages
      address={address}
      count={version.page_count ?? 1}
      located={located}
      highlight={spans.length > 0}
    >
      {choice}
    </Pages>
  );
}
