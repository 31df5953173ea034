import { Badge, Button, Group, Paper, SegmentedControl, Stack, Text } from "@mantine/core";
import { MessageSquareHeart, ThumbsDown, ThumbsUp } from "lucide-react";
import { useState } from "react";
import { usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { usePrincipalName } from "@/session/names";
import { More } from "@/ui/DataTable";
import { Section } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { SensitivityBadge, Time } from "@/ui/values";
import { Answer } from "./Answer";
import { MakeCase } from "./MakeCase";

const RATINGS = {
  UP: { label: "Helpful", color: "green", Icon: ThumbsUp },
  DOWN: { label: "Not helpful", color: "red", Icon: ThumbsDown },
};

export function FeedbackList() {
  const [shown, setShown] = useState<Schema<"Rating"> | "ALL">("ALL");
  const feedback = usePages("listFeedback", {
    rating: shown === "ALL" ? undefined : shown,
    limit: 20,
  });
  const picker = (
    <SegmentedControl
      size="xs"
      aria-label="Rating"
      data={[
        { value: "ALL", label: "All" },
        { value: "DOWN", label: RATINGS.DOWN.label },
        { value: "UP", label: RATINGS.UP.label },
      ]}
      value={shown}
      onChange={setShown}
    />
  );
  const none = (
    <Empty icon={MessageSquareHeart} title="No feedback here">
      Answers that people rate in chat appear here, if you may read all that they drew on.
    </Empty>
  );
  return (
    <Section
      title="Feedback from chat"
      description="Make a case of a question, and every run of its dataset will check it."
      actions={picker}
    >
      <Loaded query={feedback} empty={none}>
        {(all) => all.map((one) => <FeedbackCard key={one.id} feedback={one} />)}
      </Loaded>
      <More of={feedback} />
    </Section>
  );
}

function FeedbackCard({ feedback }: { feedback: Schema<"Feedback"> }) {
  const nameOf = usePrincipalName();
  const [making, setMaking] = useState(false);
  const { label, color, Icon } = RATINGS[feedback.rating];
  return (
    <Paper component="article" withBorder p="md" style={{ overflowWrap: "anywhere" }}>
      <Stack gap="xs">
        <Group gap="xs">
          <Badge color={color} leftSection={<Icon size={12} />}>
            {label}
          </Badge>
          <SensitivityBadge of={feedback.sensitivity} />
          <Text size="xs" c="dimmed" flex="1 1 8rem">
            <bdi>{nameOf(feedback.principal_id)}</bdi>, <Time of={feedback.created_at} />
          </Text>
          <Button variant="default" size="xs" onClick={() => setMaking(true)}>
            Make a case
          </Button>
        </Group>
        <Text fw={550} dir="auto" lineClamp={4}>
          {feedback.question}
        </Text>
        <Answer text={feedback.answer} citations={feedback.citations} />
        {feedback.comment && (
          <Text size="sm" style={{ whiteSpace: "pre-wrap" }}>
            <Text span inherit c="dimmed">
              Comment:{" "}
            </Text>
            <bdi>{feedback.comment}</bdi>
          </Text>
        )}
      </Stack>
      {making && <MakeCase feedback={feedback} onClose={() => setMaking(false)} />}
    </Paper>
  );
}
