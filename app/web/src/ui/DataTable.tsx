import { Button, Paper, Table, VisuallyHidden } from "@mantine/core";
import type { ReactNode } from "react";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** Figures and buttons go at the end. */
  end?: boolean;
  /** The title is for screen readers alone. */
  untitled?: boolean;
  /** Left out at phone width. */
  optional?: boolean;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  columns: (Column<Row> | false)[];
  rowKey: (row: Row) => string;
}

export function DataTable<Row>({ label, rows, columns, rowKey }: Props<Row>) {
  const shown = columns.filter((column) => column !== false);
  const layout = ({ end, optional }: Column<Row>) => ({
    ta: end ? ("end" as const) : undefined,
    visibleFrom: optional ? "sm" : undefined,
  });
  return (
    <Paper
      withBorder
      component="section"
      aria-label={`${label}: table`}
      tabIndex={0}
      pos="relative"
      style={{ overflowX: "auto" }}
    >
      <Table aria-label={label} horizontalSpacing="md" tabularNums>
        <Table.Thead>
          <Table.Tr>
            {shown.map((column) => (
              <Table.Th key={column.title} {...layout(column)}>
                {column.untitled ? <VisuallyHidden>{column.title}</VisuallyHidden> : column.title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row) => (
            <Table.Tr key={rowKey(row)}>
              {shown.map((column) => (
                <Table.Td key={column.title} {...layout(column)}>
                  {column.cell(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Paper>
  );
}

interface Paged {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage: () => unknown;
}

export function More({ of }: { of: Paged }) {
  if (!of.hasNextPage) return null;
  return (
    <Button variant="subtle" loading={of.isFetchingNextPage} onClick={() => of.fetchNextPage()}>
      Show more
    </Button>
  );
}
