import { Alert, Box, Group, Tabs } from "@mantine/core";
import { CircleAlert, FileQuestion } from "lucide-react";
import { useEffect, useState } from "react";
import { useSearchParams } from "react-router";
import { refresh } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { SourceBody } from "@/sources/SourceBody";
import { Empty } from "@/ui/states";
import { CancelJob, JobBar, RetryJob } from "../jobs";
import { Details } from "./Details";
import { Versions } from "./Versions";

export function DocumentTabs({ document }: { document: Schema<"Document"> }) {
  const { id, job, status, current_version_id, latest_version_id } = document;
  const [tab, setTab] = useState<string | null>("preview");
  // The sources under an answer in another chat front end link to the version that they quote.
  const [chosen, setChosen] = useState(useSearchParams()[0].get("version"));
  const version_id = chosen ?? current_version_id;
  const stage = latest_version_id + status;
  useEffect(() => {
    if (stage) void refresh("listDocumentVersions");
  }, [stage]);
  const scrolling = { flex: 1, mih: 0, p: "md", style: { overflowY: "auto" } } as const;
  return (
    <>
      {job && (
        <Group px="md" pb="xs" wrap="nowrap">
          <Box flex={1}>
            <JobBar of={job} />
          </Box>
          <CancelJob of={document} />
        </Group>
      )}
      {status === "FAILED" && (
        <Alert color="red" icon={<CircleAlert size={18} />} p="sm" mx="md" mb="xs" flex="none">
          <Group justify="space-between" gap="xs">
            <span>
              {document.error?.message}
              {current_version_id && " Answers go on using the earlier version."}
            </span>
            <RetryJob of={document} />
          </Group>
        </Alert>
      )}
      <Tabs
        value={tab}
        onChange={setTab}
        keepMounted={false}
        flex={1}
        mih={0}
        display="flex"
        style={{ flexDirection: "column" }}
      >
        <Tabs.List px="xs">
          <Tabs.Tab value="preview">Preview</Tabs.Tab>
          <Tabs.Tab value="details">Details</Tabs.Tab>
          <Tabs.Tab value="versions">Versions</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="preview" flex={1} mih={0}>
          {version_id ? (
            <SourceBody key={version_id} source={{ document_id: id, version_id }} />
          ) : (
            <Empty icon={FileQuestion} title="No preview">
              {job ? "It will appear once the file has been read." : "The file has not been read."}
            </Empty>
          )}
        </Tabs.Panel>
        <Tabs.Panel value="details" tabIndex={0} {...scrolling}>
          <Details of={document} />
        </Tabs.Panel>
        <Tabs.Panel value="versions" {...scrolling}>
          <Versions
            of={document}
            onView={(version) => {
              setChosen(version.current ? null : version.id);
              setTab("preview");
            }}
          />
        </Tabs.Panel>
      </Tabs>
    </>
  );
}
