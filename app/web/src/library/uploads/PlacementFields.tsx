/** Who will be able to read new files. It is on the screen before anything is sent. */

import { useState } from "react";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";
import { ProjectSelect, SensitivitySelect, useClasses, useProjectChoices } from "@/ui/pickers";
import type { Placement } from "./placing";

/** What the library is filtered by, so that the new files appear in it. */
export interface Suggested {
  folder?: string;
  project_id?: string;
  sensitivity?: Schema<"Sensitivity">;
}

export function usePlacement(suggested?: Suggested) {
  const usual = useClasses().usual;
  const proposed = suggested?.sensitivity ?? usual;
  return useState<Placement>({
    owner: useMe().principal_id,
    folder: suggested?.folder ?? "",
    project_id: suggested?.project_id ?? null,
    // A filter may raise the proposed level, but never lower it.
    sensitivity: proposed === "PUBLIC" ? usual : proposed,
  });
}

interface Props {
  value: Placement;
  onChange: (value: Placement) => void;
  compact?: boolean;
}

export function PlacementFields({ value, onChange, compact }: Props) {
  const hasProjects = useProjectChoices().length > 0;
  const explained = (description: string) => (compact ? { size: "xs", w: 140 } : { description });
  return (
    <>
      <SensitivitySelect
        data-autofocus
        {...explained("Only people cleared for this level can find and read them.")}
        value={value.sensitivity}
        onChange={(level) => onChange({ ...value, sensitivity: level as Schema<"Sensitivity"> })}
      />
      {(hasProjects || value.project_id) && (
        <ProjectSelect
          {...explained("In a project, only those who can see the project can read them.")}
          value={value.project_id}
          onChange={(project_id) => onChange({ ...value, project_id })}
        />
      )}
    </>
  );
}
