import {
  Badge,
  Button,
  Checkbox,
  NumberInput,
  Paper,
  Progress,
  SimpleGrid,
  Text,
} from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import { count, plural } from "@/ui/format";
import { type Closable, Fresh, useDialog } from "@/ui/opening";
import { Section } from "@/ui/Page";
import { Loaded, Problem, Warnings } from "@/ui/states";
import { figure, labelled, numberOf } from "../shared/forms";

function Fact({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div>
      <Text component="dt" size="xs" c="dimmed">
        {label}
      </Text>
      <Text component="dd" size="sm" m={0} style={{ overflowWrap: "anywhere" }}>
        {children}
      </Text>
    </div>
  );
}

function IndexState({ status, progress, versions_remaining }: Schema<"Index">) {
  if (status === "READY") return <Badge color="green">Up to date</Badge>;
  return (
    <>
      Re-indexing{versions_remaining > 0 && `, ${plural(versions_remaining, "version")} to go`}
      <Progress mt={4} value={Math.floor(progress * 100)} aria-label="Re-indexing" />
    </>
  );
}

export function SearchSettings() {
  const settings = useRead("getRetrievalSettings", {});
  const index = useRead(
    "getIndex",
    {},
    {
      refetchInterval: ({ state: { data } }) =>
        data?.status === "REINDEXING" || data?.warnings ? 3000 : false,
    },
  );
  const { dialog, open, close } = useDialog();
  const edit = (
    <Fresh read="getRetrievalSettings" input={{}} onClose={close}>
      {(fresh) => <SettingsDialog settings={fresh} onClose={close} />}
    </Fresh>
  );
  return (
    <Section
      title="Search"
      description="How passages are ranked, for searches and answers. Most changes act at once, with no re-indexing."
      actions={
        <Button variant="default" onClick={() => open(edit)}>
          Change settings
        </Button>
      }
    >
      <Loaded query={settings}>
        {({
          semantic_weight,
          graph_breadth,
          remove_duplicates,
          rerank,
          rerank_depth,
          multilingual,
        }) => (
          <Paper withBorder p="md">
            <SimpleGrid component="dl" m={0} cols={{ base: 2, sm: 3 }}>
              <Fact label="Weight of meaning">{semantic_weight ?? "Chosen for each query"}</Fact>
              <Fact label="Search breadth">{count(graph_breadth)}</Fact>
              <Fact label="Near duplicates">{remove_duplicates ? "Left out" : "Kept"}</Fact>
              <Fact label="Reranking of searches">
                {rerank ? `The best ${rerank_depth}, if there is a reranker` : "Off"}
              </Fact>
              <Fact label="Across languages">{multilingual ? "On" : "Off"}</Fact>
              {index.data && (
                <>
                  <Fact label="Embedding model">{index.data.embedding_model}</Fact>
                  <Fact label="Index">
                    <IndexState {...index.data} />
                  </Fact>
                </>
              )}
            </SimpleGrid>
          </Paper>
        )}
      </Loaded>
      <Warnings of={index.data?.warnings ?? []} />
      {!settings.error && <Problem error={index.error} retry={index.refetch} />}
      {dialog}
    </Section>
  );
}

function SettingsDialog({
  settings,
  onClose,
}: Closable & { settings: Output<"getRetrievalSettings"> }) {
  const update = useWrite("updateRetrievalSettings", {
    refresh: ["getRetrievalSettings", "getIndex"],
    quiet: true,
  });
  const form = useForm({
    initialValues: {
      weight: figure(settings.semantic_weight),
      breadth: figure(settings.graph_breadth),
      depth: figure(settings.rerank_depth),
      remove_duplicates: settings.remove_duplicates,
      rerank: settings.rerank,
      multilingual: settings.multilingual ?? false,
    },
  });
  const { weight, breadth, depth, ...flags } = form.values;
  const body = {
    semantic_weight: numberOf(weight),
    graph_breadth: numberOf(breadth) ?? undefined,
    rerank_depth: numberOf(depth) ?? undefined,
    ...flags,
  };
  return (
    <FormDialog
      title="Search settings"
      submit="Save"
      onSubmit={() => update.mutateAsync({ etag: settings.etag, body }).catch(labelled())}
      onClose={onClose}
    >
      <NumberInput
        label="Weight of meaning"
        description="From 0, keywords alone, to 1, meaning alone. Empty suits most workspaces."
        placeholder="Chosen for each query"
        min={0}
        max={1}
        step={0.05}
        data-autofocus
        {...form.getInputProps("weight")}
      />
      <NumberInput
        label="Search breadth"
        description="From 100 to 1,000. In a large library, more finds more and takes longer."
        min={100}
        max={1000}
        allowDecimal={false}
        required
        {...form.getInputProps("breadth")}
      />
      <Checkbox
        label="Leave out near duplicates"
        {...form.getInputProps("remove_duplicates", { type: "checkbox" })}
      />
      <Checkbox
        label="Search across languages"
        description="Finds passages by meaning in other languages than the question's. Turning it on downloads a 470 MB model once, and re-indexes the library."
        {...form.getInputProps("multilingual", { type: "checkbox" })}
      />
      <Checkbox
        label="Rerank"
        description="Reorders every search, if the operator has set up a reranker. Answers always use the built-in cross-encoder."
        {...form.getInputProps("rerank", { type: "checkbox" })}
      />
      <NumberInput
        label="Passages to rerank"
        min={2}
        max={100}
        allowDecimal={false}
        required
        {...form.getInputProps("depth")}
      />
    </FormDialog>
  );
}
