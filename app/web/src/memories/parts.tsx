/** How a memory is shown, as a candidate and once it is kept. */

import { Badge, Text, type TextProps } from "@mantine/core";
import type { Schema } from "@/api/types";
import { useProjectName } from "@/session/names";

export function MemoryText({ of, ...text }: TextProps & { of: string }) {
  return (
    <Text
      size="sm"
      dir="auto"
      style={{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}
      {...text}
    >
      {of}
    </Text>
  );
}

export function ScopeBadge({ of }: { of: Pick<Schema<"Memory">, "scope" | "project_id"> }) {
  const projectName = useProjectName();
  if (of.scope === "USER") return <Badge color="gray">Only you</Badge>;
  return <Badge maw={220}>{of.project_id ? projectName(of.project_id) : "Everyone"}</Badge>;
}
