/** All that a reader should know before relying on a finished answer. */

import { Alert, Anchor, List } from "@mantine/core";
import { EyeOff, Lock, TriangleAlert } from "lucide-react";
import type { Schema } from "@/api/types";
import { Fold } from "@/ui/Fold";
import { plural } from "@/ui/format";
import { Warnings } from "@/ui/states";
import { inUnits } from "@/ui/text";

interface Props {
  answer: Schema<"Message">;
  /** Asks again for extracts, which go to no model. */
  onExtracts?: () => void;
}

export function Caveats({ answer, onExtracts }: Props) {
  const { warnings, claims, content, memories = [] } = answer;
  if (answer.redacted) {
    return (
      <Alert role="note" color="gray" p="xs" icon={<EyeOff size={16} />}>
        This answer is hidden. It drew on a source that was deleted, or that you can no longer read.
      </Alert>
    );
  }
  const withheld = warnings.filter(({ code }) => code === "EVIDENCE_WITHHELD");
  const others = warnings.filter(
    ({ code }) => !["EVIDENCE_WITHHELD", "UNSUPPORTED_CLAIMS"].includes(code),
  );
  const unsupported = claims
    .filter((claim) => !claim.supported)
    .map((claim) => inUnits(content, claim));
  return (
    <>
      {warnings.some(({ code }) => code === "UNSUPPORTED_CLAIMS") && (
        <Alert role="note" color="yellow" p="xs" icon={<TriangleAlert size={16} />}>
          No support was found in the sources for{" "}
          {plural(unsupported.length, "underlined statement")}.
          <Fold summary="Show which">
            <List size="sm">
              {unsupported.map(({ start, end }) => (
                <List.Item key={start}>{content.slice(start, end)}</List.Item>
              ))}
            </List>
          </Fold>
        </Alert>
      )}
      {withheld.length > 0 && (
        <Alert
          role="note"
          color="orange"
          p="xs"
          icon={<Lock size={16} />}
          title="Evidence was withheld from the model"
        >
          {withheld.map(({ message }) => message).join(" ")}{" "}
          {onExtracts && (
            <Anchor
              component="button"
              size="sm"
              c="inherit"
              underline="always"
              onClick={onExtracts}
            >
              Answer with extracts
            </Anchor>
          )}
        </Alert>
      )}
      <Warnings of={others} />
      {memories.length > 0 && (
        <Fold summary={`Used ${plural(memories.length, "memory", "memories")}`}>
          <List size="sm">
            {memories.map(({ id, content }) => (
              <List.Item key={id}>{content}</List.Item>
            ))}
          </List>
        </Fold>
      )}
    </>
  );
}
