import { Alert, Anchor, Box } from "@mantine/core";
import { History } from "lucide-react";
import { useState } from "react";
import { useAll } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Loaded, Missing } from "@/ui/states";
import { Pages } from "./Pages";
import { usePicture } from "./Sheet";
import type { Source } from "./source";
import classes from "./source.module.css";
import { TextView } from "./TextView";

type Locator = Schema<"Locator">;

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
  spans: Locator[];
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

function Content({ version, spans }: { version: Schema<"DocumentVersion">; spans: Locator[] }) {
  const address = { document_id: version.document_id, version_id: version.id };
  const start = spans[0]?.page ?? 1;
  const picture = usePicture(address, start, { enabled: Boolean(version.page_count) });
  const text = <TextView address={address} spans={spans} />;
  // Slides have numbers but no pictures, and a page that cannot be drawn still has its text.
  if (!version.page_count || picture.error?.status === 409) return text;
  return (
    <Pages
      address={address}
      count={version.page_count}
      start={start}
      spans={spans}
      drawn={picture.isFetched}
      text={text}
    />
  );
}
