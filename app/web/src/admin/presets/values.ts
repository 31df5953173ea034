/** A preset as its form holds it, and back. */

import type { UseFormReturnType } from "@mantine/form";
import type { Schema } from "@/api/types";
import { figure, numberOf } from "../shared/forms";

type Preset = Schema<"Preset">;
type Model = Schema<"ModelChoice">;

export const ANSWERS = {
  CITED: "From documents",
  GENERAL: "Documents, then the model",
  EXTRACTS: "With extracts",
};

export function answersOf(preset?: Preset): keyof typeof ANSWERS {
  if (preset?.extractive) return "EXTRACTS";
  return preset?.answer_without_evidence ? "GENERAL" : "CITED";
}

export const keyOf = ({ provider_id, name }: Model) => `${provider_id}/${name}`;

export function modelOf(key: string): Model {
  const slash = key.indexOf("/");
  return { provider_id: key.slice(0, slash), name: key.slice(slash + 1) };
}

export function valuesOf(preset?: Preset) {
  return {
    name: preset?.name ?? "",
    description: preset?.description ?? "",
    answers: answersOf(preset),
    prompt: preset?.system_prompt ?? "",
    model: preset?.model ? keyOf(preset.model) : null,
    fallbacks: preset?.fallbacks.map(keyOf) ?? [],
    temperature: figure(preset?.sampling.temperature),
    topP: figure(preset?.sampling.top_p),
    length: figure(preset?.sampling.max_output_tokens),
    effort: preset?.sampling.reasoning_effort ?? null,
    limit: figure(preset?.retrieval.limit ?? 8),
    strategy: preset?.retrieval.strategy ?? null,
    rewrite: preset?.retrieval.rewrite ?? false,
    /** Null is every project, and an empty list matches nothing. */
    projects: preset?.retrieval.filters?.project_ids ?? null,
    allTools: !preset?.tools,
    tools: preset?.tools ?? [],
    delegates: preset?.delegates ?? [],
    memories: preset?.propose_memories ?? false,
    locked: preset?.locked ?? false,
  };
}

type Values = ReturnType<typeof valuesOf>;
export type PresetForm = UseFormReturnType<Values>;

/** The API replaces `sampling` and `retrieval` whole, so what the form lacks comes from `from`. */
export function bodyOf(values: Values, from?: Preset): Schema<"PresetCreate"> {
  const filters = from?.retrieval.filters;
  return {
    name: values.name,
    description: values.description,
    system_prompt: values.prompt,
    extractive: values.answers === "EXTRACTS",
    answer_without_evidence: values.answers === "GENERAL",
    model: values.model ? modelOf(values.model) : null,
    fallbacks: values.fallbacks.map(modelOf),
    sampling: {
      ...from?.sampling,
      temperature: numberOf(values.temperature),
      top_p: numberOf(values.topP),
      max_output_tokens: numberOf(values.length),
      reasoning_effort: values.effort,
    },
    retrieval: {
      ...from?.retrieval,
      limit: numberOf(values.limit) ?? undefined,
      strategy: values.strategy,
      rewrite: values.rewrite,
      filters: filters || values.projects ? { ...filters, project_ids: values.projects } : null,
    },
    tools: values.allTools ? null : values.tools,
    delegates: values.delegates,
    propose_memories: values.memories,
    locked: values.locked,
  };
}
