import { Tabs } from "@mantine/core";
import type { ReactNode } from "react";
import { Route, Routes, useNavigate } from "react-router";
import { useWorkspace } from "@/session/context";
import { NotFound } from "@/shell/errors";
import { Page } from "@/ui/Page";
import { ComparisonScreen } from "./ComparisonScreen";
import { Datasets } from "./Datasets";
import { FeedbackList } from "./FeedbackList";
import { useLinks } from "./links";
import { RunScreen } from "./RunScreen";
import { Runs } from "./Runs";

export default function EvaluationsScreen() {
  const { can } = useWorkspace();
  const tab = (name: string, content: ReactNode) => <Overview tab={name}>{content}</Overview>;
  return (
    <Routes>
      <Route index element={tab("runs", <Runs />)} />
      <Route path="datasets" element={tab("datasets", <Datasets />)} />
      {can("EVALUATION_RUN") && (
        <Route path="feedback" element={tab("feedback", <FeedbackList />)} />
      )}
      <Route path="runs/:runId" element={<RunScreen />} />
      <Route path="runs/:runId/against/:baselineId" element={<ComparisonScreen />} />
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}

function Overview({ tab, children }: { tab: string; children: ReactNode }) {
  const { can } = useWorkspace();
  const links = useLinks();
  const navigate = useNavigate();
  return (
    <Page
      title="Evaluations"
      description="Put the same questions to Citewell again and again, to see whether a change made search and answers better."
    >
      <Tabs
        value={tab}
        onChange={(next) => next && navigate(next === "runs" ? links.runs : links.tab(next))}
      >
        <Tabs.List>
          <Tabs.Tab value="runs">Runs</Tabs.Tab>
          <Tabs.Tab value="datasets">Datasets</Tabs.Tab>
          {can("EVALUATION_RUN") && <Tabs.Tab value="feedback">Feedback</Tabs.Tab>}
        </Tabs.List>
        <Tabs.Panel value={tab} pt="lg">
          {children}
        </Tabs.Panel>
      </Tabs>
    </Page>
  );
}
