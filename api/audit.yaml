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
          - {$ref: "#/components/parameters/AuditAction"}
          - {$ref: "#/components/parameters/AuditOutcome"}
          - {$ref: "#/components/parameters/AuditPrincipalId"}
          - {$ref: "#/components/parameters/AuditResourceId"}
          - {$ref: "#/components/parameters/AuditRequestId"}
          - {$ref: "#/components/parameters/AuditCreatedAfter"}
          - {$ref: "#/components/parameters/AuditCreatedBefore"}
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

    audit_events_export:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: exportAuditEvents
        tags: [Audit]
        summary: Export the workspace's audit events as JSON Lines
        description: >-
          If the export cannot go on, its last line is an `ErrorEnvelope` and the connection is
          dropped before the end of the body.
        x-action: AUDIT_READ
        parameters:
          - {$ref: "#/components/parameters/AuditAction"}
          - {$ref: "#/components/parameters/AuditOutcome"}
          - {$ref: "#/components/parameters/AuditPrincipalId"}
          - {$ref: "#/components/parameters/AuditResourceId"}
          - {$ref: "#/components/parameters/AuditRequestId"}
          - {$ref: "#/components/parameters/AuditCreatedAfter"}
          - {$ref: "#/components/parameters/AuditCreatedBefore"}
        responses:
          "200":
            description: One `AuditEvent` on each line, oldest first.
            content:
              application/x-ndjson:
                schema: {}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    audit_events_verify:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: verifyAuditEvents
        tags: [Audit]
        summary: Check the workspace's audit log for tampering
        x-action: AUDIT_READ
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/AuditVerificationRequest"}
              example: {"checkpoint": []}
        responses:
          "200":
            description: The findings, whether or not the log is intact.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AuditVerification"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_audit_events:
      get:
        operationId: listInstanceAuditEvents
        tags: [Audit]
        summary: List the instance's own audit events
        description: >-
          These are the events outside any workspace, such as sign-ins.
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {$ref: "#/components/parameters/AuditAction"}
          - {$ref: "#/components/parameters/AuditOutcome"}
          - {$ref: "#/components/parameters/AuditPrincipalId"}
          - {$ref: "#/components/parameters/AuditResourceId"}
          - {$ref: "#/components/parameters/AuditRequestId"}
          - {$ref: "#/components/parameters/AuditCreatedAfter"}
          - {$ref: "#/components/parameters/AuditCreatedBefore"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AuditEventPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_audit_events_export:
      get:
        operationId: exportInstanceAuditEvents
        tags: [Audit]
        summary: Export the instance's own audit events as JSON Lines
        description: >-
          If the export cannot go on, its last line is an `ErrorEnvelope` and the connection is
          dropped before the end of the body.
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "#/components/parameters/AuditAction"}
          - {$ref: "#/components/parameters/AuditOutcome"}
          - {$ref: "#/components/parameters/AuditPrincipalId"}
          - {$ref: "#/components/parameters/AuditResourceId"}
          - {$ref: "#/components/parameters/AuditRequestId"}
          - {$ref: "#/components/parameters/AuditCreatedAfter"}
          - {$ref: "#/components/parameters/AuditCreatedBefore"}
        responses:
          "200":
            description: One `AuditEvent` on each line, oldest first.
            content:
              application/x-ndjson:
                schema: {}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_audit_events_verify:
      post:
        operationId: verifyInstanceAuditEvents
        tags: [Audit]
        summary: Check the instance's own audit log for tampering
        x-action: INSTANCE_MANAGE
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/AuditVerificationRequest"}
              example: {"checkpoint": []}
        responses:
          "200":
            description: The findings, whether or not the log is intact.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AuditVerification"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_audit_logs_verify:
      post:
        operationId: verifyAuditLogs
        tags: [Audit]
        summary: Check the instance's log and every workspace's for tampering
        description: >-
          The result holds ids and counts, and nothing of what the events say.
        x-action: INSTANCE_MANAGE
        x-max-body-bytes: 16777216
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/AuditLogsVerificationRequest"}
              example: {"logs": []}
        responses:
          "200":
            description: The findings, whether or not the logs are intact.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AuditLogsVerification"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  parameters:
    AuditAction: {name: action, in: query, schema: {type: string}}
    AuditOutcome: {name: outcome, in: query, schema: {$ref: "#/components/schemas/AuditOutcome"}}
    AuditPrincipalId: {name: principal_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
    AuditResourceId: {name: resource_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
    AuditRequestId: {name: request_id, in: query, schema: {type: string}}
    AuditCreatedAfter: {name: created_after, in: query, description: Exclusive., schema: {$ref: "common.yaml#/components/schemas/Timestamp"}}
    AuditCreatedBefore: {name: created_before, in: query, description: Exclusive., schema: {$ref: "common.yaml#/components/schemas/Timestamp"}}

  schemas:
    AuditOutcome: {type: string, enum: [ALLOWED, DENIED]}
    AuditEvent:
      type: object
      description: >-
        `details` holds ids, codes and counts, never the text of a document or a question.
        `lane` names the event's chain, and `position` counts along it from 1.
      required: [id, created_at, action, outcome, principal_id, resource_id, request_id, details, lane, position, mac]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        action: {type: string}
        outcome: {$ref: "#/components/schemas/AuditOutcome"}
        principal_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        resource_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        request_id: {type: [string, "null"]}
        details: {type: object, additionalProperties: true}
        lane: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        position: {type: [integer, "null"]}
        mac: {type: [string, "null"]}
    AuditEventPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/AuditEvent"}}
        next_cursor: {type: [string, "null"]}
    AuditHead:
      type: object
      description: The last event of a lane at some moment.
      additionalProperties: false
      required: [lane, position, mac]
      properties:
        lane: {$ref: "common.yaml#/components/schemas/Id"}
        position: {type: integer, minimum: 1}
        mac: {type: string, minLength: 64, maxLength: 64}
    AuditVerificationRequest:
      type: object
      additionalProperties: false
      properties:
        checkpoint:
          type: array
          description: The `checkpoint` of an earlier verification. The log must still lead up to it.
          items: {$ref: "#/components/schemas/AuditHead"}
    AuditLogCheckpoint:
      type: object
      additionalProperties: false
      required: [workspace_id, checkpoint]
      properties:
        workspace_id: {$ref: "common.yaml#/components/schemas/Id"}
        checkpoint: {type: array, items: {$ref: "#/components/schemas/AuditHead"}}
    AuditLogsVerificationRequest:
      type: object
      additionalProperties: false
      properties:
        logs: {type: array, items: {$ref: "#/components/schemas/AuditLogCheckpoint"}}
    AuditDamage:
      type: string
      enum: [EVENT_ALTERED, EVENT_UNSIGNED, EVENTS_MISSING, CHAIN_BROKEN, HEAD_ALTERED, HEAD_MISSING, ORIGIN_MISSING, CHECKPOINT_MISMATCH]
    AuditProblem:
      type: object
      description: A gap runs from `position` to `last_position`, both included.
      required: [code, message, event_id, lane, position, last_position]
      properties:
        code: {$ref: "#/components/schemas/AuditDamage"}
        message: {type: string}
        event_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        lane: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        position: {type: [integer, "null"]}
        last_position: {type: [integer, "null"]}
    AuditVerification:
      type: object
      description: The `workspace_id` of the instance's own log is all zeros.
      required: [workspace_id, intact, event_count, problem_count, problems, checkpoint]
      properties:
        workspace_id: {$ref: "common.yaml#/components/schemas/Id"}
        intact: {type: boolean}
        event_count: {type: integer}
        problem_count: {type: integer}
        problems: {type: array, description: The first 100., items: {$ref: "#/components/schemas/AuditProblem"}}
        checkpoint:
          type: array
          description: Keep it outside the database for the next time. Empty unless the log is intact.
          items: {$ref: "#/components/schemas/AuditHead"}
    AuditLogsVerification:
      type: object
      required: [intact, logs]
      properties:
        intact: {type: boolean}
        logs: {type: array, items: {$ref: "#/components/schemas/AuditVerification"}}
