import { Button, Text } from "@mantine/core";
import { Search, SearchX } from "lucide-react";
import { Link, useParams } from "react-router";
import { useRead } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { moment } from "@/ui/format";
import { Page } from "@/ui/Page";
import { Empty, Loaded, Warnings } from "@/ui/states";
import { WithSource } from "./PassageCard";
import { Explanation } from "./trace/Explanation";

export default function TraceScreen() {
  const { traceId = "" } = useParams();
  const { to } = useWorkspace();
  const trace = useRead("getTrace", { trace_id: traceId }).data;
  // Reading the passages is audited.
  const passages = useRead(
    "listTracePassages",
    { trace_id: traceId },
    { refetchOnWindowFocus: false },
  );
  const again = trace && (
    <Button
      component={Link}
      to={`${to("search")}?${new URLSearchParams({ q: trace.text.slice(0, 2000) })}`}
      variant="default"
      leftSection={<Search size={16} />}
    >
      Search again
    </Button>
  );
  const description = trace && (
    <Text lineClamp={4} inherit>
      The search for “<bdi>{trace.text}</bdi>” on {moment(trace.created_at)}.
    </Text>
  );
  return (
    <WithSource about={traceId}>
      {(opening) => (
        <Page title="Why this order?" description={description} actions={again} width={860}>
          <Warnings of={trace?.warnings ?? []} />
          <Loaded query={passages}>
            {({ items }) =>
              items.length ? (
                <Explanation traceId={traceId} passages={items} {...opening} />
              ) : (
                <Empty icon={SearchX} title="No passages">
                  The search found nothing, or nothing that you can still read.
                </Empty>
              )
            }
          </Loaded>
        </Page>
      )}
    </WithSource>
  );
}
