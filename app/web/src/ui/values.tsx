/** Ways to show values that appear on many screens. */

import { Badge, Code } from "@mantine/core";
import type { Schema } from "@/api/types";
import { moment, when, words } from "./format";

export function Time({ of }: { of: string }) {
  return (
    <time dateTime={of} title={moment(of)} style={{ whiteSpace: "nowrap" }}>
      {when(of)}
    </time>
  );
}

const SENSITIVITY_COLORS = {
  PUBLIC: "green",
  INTERNAL: "gray",
  CONFIDENTIAL: "orange",
  RESTRICTED: "red",
} satisfies Record<Schema<"Sensitivity">, string>;

/** Rising. */
export const SENSITIVITIES = Object.keys(SENSITIVITY_COLORS) as Schema<"Sensitivity">[];

export function SensitivityBadge({ of }: { of: Schema<"Sensitivity"> }) {
  return <Badge color={SENSITIVITY_COLORS[of]}>{words(of)}</Badge>;
}

const STATUSES = {
  green: ["READY", "SUCCEEDED", "ACTIVE", "APPROVED", "ALLOWED", "OK"],
  yellow: ["PENDING", "AWAITING_APPROVAL", "AWAITING_RESULT", "WAITING", "SUSPENDED"],
  brand: ["INGESTING", "QUEUED", "RUNNING"],
  red: ["FAILED", "FAILING", "REJECTED", "DENIED"],
};

export function StatusBadge({ of }: { of: string }) {
  const color = Object.entries(STATUSES).find(([, statuses]) => statuses.includes(of))?.[0];
  return <Badge color={color ?? "gray"}>{words(of)}</Badge>;
}

// Characters that draw nothing, or that reorder their neighbours, could disguise a value.
const UNSEEN = /[\p{Default_Ignorable_Code_Point}\p{Cf}\p{Zl}\p{Zp}\u007f-\u009f]/gu;

function escaped(text: string): string {
  return text.replace(
    /[\s\S]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The whole value, as JSON, with nothing hidden. */
export function JsonBlock({ value, maxHeight }: { value: unknown; maxHeight?: number }) {
  return (
    <Code
      block
      dir="ltr"
      tabIndex={0}
      mah={maxHeight}
      style={{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}
    >
      {JSON.stringify(value, null, 2)?.replace(UNSEEN, escaped)}
    </Code>
  );
}
