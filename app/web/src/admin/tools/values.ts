/** A tool as its form holds it, and back. */

import type { UseFormReturnType } from "@mantine/form";
import type { Schema } from "@/api/types";
import { addressOf, isDescribed, type Tool } from "./terms";

const STARTING_SCHEMA = { type: "object", properties: {}, required: [] };

export const STARTING_SOURCE = {
  PYTHON: "import json, sys\n\ngiven = json.load(open(sys.argv[1]))\nprint(given)\n",
  JAVASCRIPT: "const given = require(process.argv[2]);\nconsole.log(given);\n",
  SHELL: 'cat "$1"\n',
};

export interface Header {
  key: string;
  name: string;
  value: string;
}

export function valuesOf(kind: Tool["kind"], tool: Tool | undefined, usual: Schema<"Sensitivity">) {
  const roles: Schema<"Role">[] = tool?.roles ?? ["OWNER", "ADMIN", "CURATOR", "MEMBER"];
  const headers: Header[] = [];
  return {
    name: tool?.name ?? "",
    description: tool?.description ?? "",
    schema: JSON.stringify(tool?.input_schema ?? STARTING_SCHEMA, null, 2),
    method: tool?.http?.method ?? "POST",
    url: tool ? addressOf(tool) : "",
    nameOnServer: "",
    language: tool?.code?.language ?? "PYTHON",
    source: tool?.code?.source ?? STARTING_SOURCE.PYTHON,
    engine: tool?.web?.engine ?? (tool?.name === "web_search" ? "SEARXNG" : null),
    include: tool?.web?.include_domains ?? [],
    exclude: tool?.web?.exclude_domains ?? [],
    headers,
    removeHeaders: false,
    risk: tool?.risk ?? (kind === "CODE" ? "CONSEQUENTIAL" : "WRITE"),
    max_sensitivity: tool?.max_sensitivity ?? usual,
    output_sensitivity: tool?.output_sensitivity ?? "INTERNAL",
    roles,
    trusted: tool?.trusted ?? false,
  };
}

type Values = ReturnType<typeof valuesOf>;
export type ToolForm = UseFormReturnType<Values>;

export function parseSchema(text: string): Record<string, unknown> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new Error(`The input schema is not valid JSON. ${(error as Error).message}`);
  }
  if (parsed && typeof parsed === "object" && !Array.isArray(parsed)) return { ...parsed };
  throw new Error('The input schema must be an object, such as {"type": "object"}.');
}

/** Undefined keeps the stored ones, and null removes them. */
function credentialsOf({ headers, removeHeaders }: Values) {
  if (!headers.length) return removeHeaders ? null : undefined;
  return Object.fromEntries(headers.map(({ name, value }) => [name.trim(), value.trim()]));
}

export function bodyOf(values: Values, kind: Tool["kind"], isWeb: boolean) {
  const { risk, max_sensitivity, output_sensitivity, roles, trusted, description } = values;
  const url = values.url.trim();
  return {
    risk,
    max_sensitivity,
    output_sensitivity,
    roles,
    trusted,
    credentials: credentialsOf(values),
    ...(isDescribed(kind) && { description, input_schema: parseSchema(values.schema) }),
    ...(kind === "HTTP" && { http: { method: values.method, url } }),
    ...(kind === "CODE" && { code: { language: values.language, source: values.source } }),
    ...(isWeb && {
      web: {
        engine: values.engine,
        url: url || null,
        include_domains: values.include,
        exclude_domains: values.exclude,
      },
    }),
  };
}
