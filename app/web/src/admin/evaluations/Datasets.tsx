import { Box, Button, Menu, Stack } from "@mantine/core";
import { ListChecks, Plus } from "lucide-react";
import { useState } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe, useWorkspace } from "@/session/context";
import { usePrincipalName } from "@/session/names";
import { RowMenu } from "@/ui/controls";
import { DataTable, More } from "@/ui/DataTable";
import { Confirm, Dialog } from "@/ui/dialogs";
import { count, plural } from "@/ui/format";
import { Section } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { useFirst } from "@/ui/useFirst";
import { Time } from "@/ui/values";
import { NewDataset } from "./NewDataset";
import { StartRun } from "./StartRun";
import { useDatasets } from "./useDatasets";

type Dataset = Schema<"EvaluationDataset">;

const wrapped = (text: string) => (
  <Box miw="5rem" style={{ overflowWrap: "anywhere" }}>
    <bdi>{text}</bdi>
  </Box>
);

export function Datasets() {
  const mayRun = useWorkspace().can("EVALUATION_RUN");
  const nameOf = usePrincipalName();
  const [adding, setAdding] = useState(false);
  const add = mayRun && (
    <Button leftSection={<Plus size={16} />} onClick={() => setAdding(true)}>
      New dataset
    </Button>
  );
  const none = (
    <Empty icon={ListChecks} title="No datasets yet" action={add}>
      A dataset is a list of cases: questions, each with the documents or the answer that it should
      get.
    </Empty>
  );
  return (
    <>
      <Loaded query={useDatasets().query} empty={none}>
        {(rows) => (
          <Section
            title="All datasets"
            description="Any curator can run a dataset. Only its author can read its cases back."
            actions={add}
          >
            <DataTable
              label="Datasets"
              rows={rows}
              rowKey={(row) => row.id}
              columns={[
                { title: "Name", cell: (row) => wrapped(row.name) },
                { title: "Cases", end: true, cell: (row) => count(row.case_count) },
                { title: "Author", optional: true, cell: (row) => wrapped(nameOf(row.created_by)) },
                { title: "Created", optional: true, cell: (row) => <Time of={row.created_at} /> },
                mayRun && {
                  title: "Actions",
                  untitled: true,
                  end: true,
                  cell: (row) => <DatasetMenu dataset={row} />,
                },
              ]}
            />
          </Section>
        )}
      </Loaded>
      {adding && <NewDataset onClose={() => setAdding(false)} />}
    </>
  );
}

function DatasetMenu({ dataset }: { dataset: Dataset }) {
  const mine = useMe().principal_id === dataset.created_by;
  const [dialog, setDialog] = useState<"run" | "cases" | "delete" | null>(null);
  const remove = useWrite("deleteEvaluationDataset", {
    refresh: ["listEvaluationDatasets", "listEvaluationRuns"],
    done: "The dataset was deleted.",
    quiet: true,
  });
  const close = () => setDialog(null);
  return (
    <>
      <RowMenu about={dataset.name}>
        <Menu.Item onClick={() => setDialog("run")}>Start a run</Menu.Item>
        {mine && <Menu.Item onClick={() => setDialog("cases")}>Show the cases</Menu.Item>}
        <Menu.Item color="red" onClick={() => setDialog("delete")}>
          Delete
        </Menu.Item>
      </RowMenu>
      {dialog === "run" && <StartRun datasetId={dataset.id} onClose={close} />}
      {dialog === "cases" && (
        <Dialog title={dataset.name} size="xl" onClose={close}>
          <Cases of={dataset} />
        </Dialog>
      )}
      {dialog === "delete" && (
        <Confirm
          title={`Delete ${dataset.name}?`}
          submit="Delete"
          onSubmit={() => remove.mutateAsync({ dataset_id: dataset.id })}
          onClose={close}
        >
          Its {plural(dataset.case_count, "case")} will be lost. Its runs and their results are
          kept.
        </Confirm>
      )}
    </>
  );
}

function Cases({ of }: { of: Dataset }) {
  const dataset = useRead("getEvaluationDataset", { dataset_id: of.id });
  const first = useFirst(dataset.data?.cases ?? [], 50);
  const rightOnes = ({ relevant }: Schema<"EvaluationCase">) =>
    Object.entries(relevant ?? {}).flatMap(([name, grade]) => (grade > 0 ? name : []));
  return (
    <Loaded query={dataset}>
      {() => (
        <Stack gap="sm">
          <DataTable
            label="Cases"
            rows={first.rows}
            rowKey={(one) => one.id}
            columns={[
              { title: "Question", cell: (one) => wrapped(one.query) },
              { title: "Right documents", cell: (one) => wrapped(rightOnes(one).join(", ")) },
              { title: "Right answers", cell: (one) => wrapped(one.answers?.join(", ") ?? "") },
            ]}
          />
          <More of={first} />
        </Stack>
      )}
    </Loaded>
  );
}
