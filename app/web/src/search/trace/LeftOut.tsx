import { Box } from "@mantine/core";
import type { Schema } from "@/api/types";
import { DataTable, More } from "@/ui/DataTable";
import { DocumentName } from "@/ui/DocumentName";
import { plural } from "@/ui/format";
import { Section } from "@/ui/Page";
import { useFirst } from "@/ui/useFirst";
import type { Passage } from "../PassageCard";
import { type Fate, leftOut } from "./reading";
import { ordinal } from "./sentences";

const FATES: Record<Fate, string> = {
  duplicate: "Nearly repeats a better passage",
  reranked: "The reranker preferred others",
  outscored: "Ranked below those kept",
};

interface Props {
  trace: Schema<"Trace">;
  passages: Passage[];
  hadRoom: boolean;
}

export function LeftOut({ trace, passages, hadRoom }: Props) {
  const rows = leftOut(trace, new Set(passages.map(({ chunk_id }) => chunk_id)), hadRoom);
  const first = useFirst(rows, 5);
  if (!rows.length) return null;
  return (
    <Section
      title="Left out"
      description={`The search also considered ${plural(rows.length, "other passage")}.`}
    >
      <DataTable
        label="Left out"
        rows={first.rows}
        rowKey={(row) => row.chunk_id}
        columns={[
          {
            title: "A passage of",
            cell: (row) => (
              <Box style={{ overflowWrap: "anywhere" }}>
                <DocumentName id={row.document_id} />
              </Box>
            ),
          },
          { title: "Combined", cell: (row) => `${ordinal(row.rank)} at ${row.score.toFixed(2)}` },
          { title: "Why", cell: (row) => FATES[row.fate] },
        ]}
      />
      <More of={first} />
    </Section>
  );
}
