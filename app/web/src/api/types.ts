/** The contract's types, addressed by schema name or by operation id. */

import type { components, operations } from "@generated/contract";

export type Schema<Name extends keyof components["schemas"]> = components["schemas"][Name];
export type OperationId = keyof operations;

type Parameters<Id extends OperationId> = operations[Id]["parameters"];
type OrNothing<T> = [NonNullable<T>] extends [never] ? unknown : NonNullable<T>;
type JsonOf<T> = T extends { content: { "application/json": infer Json } } ? Json : never;
type Successes<Responses> = Responses[keyof Responses & (200 | 201 | 202)];

type Body<Id extends OperationId> = operations[Id] extends { requestBody: { content: infer Media } }
  ? { body: Media extends { "application/json": infer Json } ? Json : FormData }
  : { body?: JsonOf<NonNullable<operations[Id]["requestBody"]>> };

type Condition<Id extends OperationId> =
  Parameters<Id> extends { header: { "If-Match": string } }
    ? { etag: string }
    : Parameters<Id> extends { header?: infer Sent }
      ? "If-Match" extends keyof NonNullable<Sent>
        ? { etag?: string }
        : unknown
      : unknown;

/** Path and query parameters side by side. The workspace's id is filled in. */
export type Address<Id extends OperationId> = Omit<
  OrNothing<Parameters<Id>["path"]>,
  "workspace_id"
> &
  OrNothing<Parameters<Id>["query"]>;

export type Input<Id extends OperationId> = Address<Id> & Body<Id> & Condition<Id>;

type Returned<Id extends OperationId> = JsonOf<Successes<operations[Id]["responses"]>>;

/** `etag` is the response's ETag. Where there is none it is `*`, which matches any. */
export type Output<Id extends OperationId> = [Returned<Id>] extends [never]
  ? null
  : Returned<Id> & { etag: string };

export type ListId = {
  [Id in OperationId]: Output<Id> extends { items: unknown[] } ? Id : never;
}[OperationId];

export type Item<Id extends ListId> = Output<Id> extends { items: (infer One)[] } ? One : never;
