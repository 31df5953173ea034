import { Box, SegmentedControl } from "@mantine/core";
import { ChartColumn } from "lucide-react";
import { useState } from "react";
import type { Schema } from "@/api/types";
import { usePrincipalName } from "@/session/names";
import { Chart } from "@/ui/Chart";
import { DataTable, More } from "@/ui/DataTable";
import { count } from "@/ui/format";
import { Section } from "@/ui/Page";
import { Empty } from "@/ui/states";
import { Tiles } from "@/ui/Tiles";
import { useFirst } from "@/ui/useFirst";
import { daysOf, type Period } from "./period";

type Row = Schema<"UsageRow">;

const compact = new Intl.NumberFormat(undefined, { notation: "compact" });
const shortDays = new Intl.DateTimeFormat(undefined, {
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** Prices have no currency. A few calls can cost far less than a hundredth. */
function money(cost: number): string {
  const digits = cost > 0 && cost < 0.1 ? { maximumSignificantDigits: 2 } : {};
  return cost.toLocaleString(undefined, {
    minimumFractionDigits: 2,
    maximumFractionDigits: 2,
    ...digits,
  });
}

const MEASURES = {
  Tokens: {
    series: ["Tokens in", "Tokens out"],
    of: (row: Row) => [row.input_tokens, row.output_tokens],
    format: count,
    formatTick: compact.format,
  },
  Calls: {
    series: ["Completed", "Failed"],
    of: (row: Row) => [row.calls - row.failed_calls, row.failed_calls],
    format: count,
    formatTick: compact.format,
  },
  Cost: { series: ["Cost"], of: (row: Row) => [row.cost], format: money, fractions: true },
};

export function Report({ report, period }: { report: Schema<"UsageReport">; period: Period }) {
  const nameOf = usePrincipalName();
  const { total } = report;
  if (!total.calls) {
    return (
      <Empty icon={ChartColumn} title="No chat model was called in this period">
        Searches, and answers that are made of extracts, do not count here.
      </Empty>
    );
  }
  return (
    <>
      <Tiles
        of={[
          {
            label: "Calls",
            value: count(total.calls),
            note: `${total.failed_calls ? count(total.failed_calls) : "None"} failed`,
          },
          { label: "Tokens in", value: count(total.input_tokens), note: "Questions and evidence" },
          { label: "Tokens out", value: count(total.output_tokens), note: "What the models wrote" },
          { label: "Cost", value: money(total.cost), note: "Of the models that have prices" },
        ]}
      />
      <ByDay rows={report.by_day} period={period} />
      <Breakdown by="Model" rows={report.by_model} nameOf={(row) => row.model ?? ""} />
      <Breakdown by="Person" rows={report.by_user} nameOf={(row) => nameOf(row.principal_id)} />
    </>
  );
}

function ByDay({ rows, period }: { rows: Row[]; period: Period }) {
  const [measure, setMeasure] = useState<keyof typeof MEASURES>("Tokens");
  const { of, ...chart } = MEASURES[measure];
  const byDay = new Map(rows.map((row) => [row.day, of(row)]));
  const points = daysOf(period).map((day) => ({
    key: day,
    label: shortDays.format(new Date(day)),
    values: byDay.get(day) ?? chart.series.map(() => 0),
  }));
  const picker = (
    <SegmentedControl
      size="xs"
      aria-label="Measure"
      data={["Tokens", "Calls", "Cost"]}
      value={measure}
      onChange={setMeasure}
    />
  );
  return (
    <Section title="By day" actions={picker}>
      <Chart label={`${measure} by day`} shape="stacks" across="Day" points={points} {...chart} />
    </Section>
  );
}

function Breakdown(props: { by: string; rows: Row[]; nameOf: (row: Row) => string }) {
  const { by, rows, nameOf } = props;
  const tokens = (row: Row) => row.input_tokens + row.output_tokens;
  const first = useFirst(
    rows.toSorted((a, b) => tokens(b) - tokens(a)),
    20,
  );
  const title = `By ${by.toLowerCase()}`;
  return (
    <Section title={title}>
      <DataTable
        label={title}
        rows={first.rows}
        rowKey={(row) => row.model ?? row.principal_id ?? ""}
        columns={[
          {
            title: by,
            cell: (row) => (
              <Box miw="6rem" style={{ overflowWrap: "anywhere" }}>
                <bdi>{nameOf(row)}</bdi>
              </Box>
            ),
          },
          { title: "Calls", end: true, cell: (row) => count(row.calls), optional: true },
          { title: "Failed", end: true, cell: (row) => count(row.failed_calls), optional: true },
          { title: "Tokens in", end: true, cell: (row) => count(row.input_tokens) },
          { title: "Tokens out", end: true, cell: (row) => count(row.output_tokens) },
          { title: "Cost", end: true, cell: (row) => money(row.cost), optional: true },
        ]}
      />
      <More of={first} />
    </Section>
  );
}
