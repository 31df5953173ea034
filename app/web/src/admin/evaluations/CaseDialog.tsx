import { Badge, Button, Group, Stack, Text } from "@mantine/core";
import { Link } from "react-router";
import type { Schema } from "@/api/types";
import { useMe, useWorkspace } from "@/session/context";
import { DataTable } from "@/ui/DataTable";
import { DocumentName } from "@/ui/DocumentName";
import { Dialog } from "@/ui/dialogs";
import { Fold } from "@/ui/Fold";
import { Properties } from "@/ui/Properties";
import { Warnings } from "@/ui/states";
import { Answer } from "./Answer";
import { TextLink } from "./links";
import { about, figure, inOrder, type Run, score } from "./metrics";

interface Props {
  run: Run;
  result: Schema<"EvaluationResult">;
  onClose: () => void;
}

export function CaseDialog({ run, result, onClose }: Props) {
  const { can, to } = useWorkspace();
  const ownsTraces = useMe().principal_id === run.created_by && can("RETRIEVAL_QUERY");
  const { query, answer, documents } = result;
  const traces = { "Why this order?": result.trace_id, "The answer's search": answer?.trace_id };
  const metrics = inOrder(result.metrics).map(([name, value]) => [
    about(name).label,
    figure(name, value),
  ]);
  return (
    <Dialog title={`Case ${result.case_id}`} size="lg" onClose={onClose}>
      <Stack>
        {query && (
          <Text dir="auto" style={{ overflowWrap: "anywhere" }}>
            {query}
          </Text>
        )}
        {result.redacted && (
          <Text size="sm" c="dimmed">
            Parts of this result are hidden, because you may not read all that it drew on.
          </Text>
        )}
        <Warnings of={result.warnings} />
        {answer && (
          <Answer
            text={answer.content}
            citations={answer.citations}
            verbatim={answer.mode === "EXTRACTIVE"}
          />
        )}
        {documents.length > 0 && (
          <DataTable
            label="Documents found"
            rows={documents}
            rowKey={(hit) => hit.document_id}
            columns={[
              { title: "Rank", cell: (hit) => hit.rank },
              {
                title: "Document",
                cell: ({ document_id }) => (
                  <TextLink to={to(`library/${document_id}`)}>
                    <DocumentName id={document_id} />
                  </TextLink>
                ),
              },
              { title: "Grade", cell: (hit) => <Grade hit={hit} /> },
              { title: "Score", end: true, optional: true, cell: (hit) => score(hit.score) },
            ]}
          />
        )}
        {!documents.length && !result.redacted && <Text size="sm">The search found nothing.</Text>}
        <Fold summary="Show its scores">
          <Properties of={Object.fromEntries(metrics)} />
        </Fold>
        {ownsTraces && (
          <Group gap="xs">
            {Object.entries(traces).map(
              ([label, id]) =>
                id && (
                  <Button
                    key={label}
                    component={Link}
                    to={to(`traces/${id}`)}
                    variant="default"
                    size="xs"
                  >
                    {label}
                  </Button>
                ),
            )}
          </Group>
        )}
      </Stack>
    </Dialog>
  );
}

function Grade({ hit: { grade, forbidden } }: { hit: Schema<"EvaluationHit"> }) {
  if (grade === null && !forbidden) return "–";
  const judged = grade && grade > 0 ? ["green", `Right (${grade})`] : ["gray", `Wrong (${grade})`];
  const [color, label] = forbidden ? ["red", "Forbidden"] : judged;
  return (
    <Badge color={color} miw="max-content">
      {label}
    </Badge>
  );
}
