components:
  pathItems:
    audit_events:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listAuditEvents
        tags: [Audit]
        summary: List the workspace's audit events
        x-action: AUDIT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AuditEventPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    AuditOutcome: {type: string, enum: [ALLOWED, DENIED]}
    AuditEvent:
      type: object
      description: >-
        `details` holds ids, codes and counts, never the text of a document or a question.
      required: [id, created_at, action, outcome, principal_id, resource_id, request_id, details]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        action: {type: string}
        outcome: {$ref: "#/components/schemas/AuditOutcome"}
        principal_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        resource_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        request_id: {type: [string, "null"]}
        details: {type: object, additionalProperties: true}
    AuditEventPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/AuditEvent"}}
        next_cursor: {type: [string, "null"]}
