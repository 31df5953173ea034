/** Import this only from screens that load lazily: the chart library is large. */

import "@mantine/charts/styles.css";

import { BarChart, LineChart } from "@mantine/charts";
import { Paper } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { DataTable } from "./DataTable";
import { Fold } from "./Fold";

const COLORS = ["brand.5", "indigo.5", "orange.6", "grape.5"];
const DASHES = [undefined, "7 4", "2 4", "10 4 2 4"];

export interface Point {
  key: string;
  label: string;
  /** One for each of the series. */
  values: (number | undefined)[];
}

interface Props {
  label: string;
  /** `rows` are bars that lie on their side, for long labels. */
  shape: "lines" | "stacks" | "rows";
  /** What the points are, such as "Day". */
  across: string;
  series: string[];
  points: Point[];
  format: (value: number) => string;
  formatTick?: (value: number) => string;
  /** The end of the scale, if it has a natural one. */
  most?: number;
  /** The scale's ticks may fall between whole numbers. */
  fractions?: boolean;
  /** The screen already gives the same figures as text. */
  withoutTable?: boolean;
}

export function Chart(props: Props) {
  const { label, shape, across, series, points, format, formatTick = format, most } = props;
  const narrow = useMediaQuery("(max-width: 36em)");
  const scale = {
    domain: [0, most ?? "auto"] as const,
    tickFormatter: (value: number) => formatTick(value),
    allowDecimals: props.fractions ?? false,
  };
  const ticks = { interval: "preserveStartEnd", minTickGap: 24, tickFormatter: shortened } as const;
  const shared = {
    data: points.map((point) => ({
      label: point.label,
      ...Object.fromEntries(point.values.map((value, at) => [`s${at}`, value])),
    })),
    dataKey: "label",
    series: series.map((name, at) => ({ name: `s${at}`, label: name, color: COLORS[at] })),
    valueFormatter: format,
    withLegend: series.length > 1,
    legendProps: { itemSorter: null },
    gridColor: "var(--mantine-color-default-border)",
    tickLine: "none" as const,
    // The table is the way in for keyboards and screen readers.
    accessibilityLayer: false,
    role: "img",
    "aria-label": label,
    h: 260,
    yAxisProps: { ...scale, width: 44 },
    xAxisProps: ticks,
  };
  return (
    <div>
      <Paper withBorder p="md" mb={4} style={{ overflow: "hidden" }}>
        {shape === "lines" && (
          <LineChart
            {...shared}
            series={shared.series.map((one, at) => ({ ...one, strokeDasharray: DASHES[at] }))}
            curveType="linear"
            xAxisProps={{ ...ticks, padding: { left: 24, right: 24 } }}
          />
        )}
        {shape === "stacks" && <BarChart {...shared} type="stacked" maxBarWidth={40} />}
        {shape === "rows" && (
          <BarChart
            {...shared}
            orientation="vertical"
            gridAxis="y"
            h={points.length * (series.length * 16 + 22) + (series.length > 1 ? 80 : 40)}
            maxBarWidth={16}
            barProps={{ radius: [0, 3, 3, 0] }}
            xAxisProps={scale}
            yAxisProps={{ width: narrow ? 110 : 190, interval: 0 }}
          />
        )}
      </Paper>
      {!props.withoutTable && (
        <Fold summary="Show the figures">
          <DataTable
            label={label}
            rows={points}
            rowKey={(point) => point.key}
            columns={[
              { title: across, cell: (point) => point.label },
              ...series.map((title, at) => ({
                title,
                end: true,
                cell: ({ values }: Point) => (values[at] === undefined ? "–" : format(values[at])),
              })),
            ]}
          />
        </Fold>
      )}
    </div>
  );
}

function shortened(label: string): string {
  const letters = [...label];
  return letters.length > 20 ? `${letters.slice(0, 19).join("")}…` : label;
}
