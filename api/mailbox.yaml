components:
  pathItems:
    conversations_conversation_id_mailbox:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listMailbox
        tags: [Conversations]
        summary: List the tasks that were delegated in the background
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: status, in: query, schema: {$ref: "#/components/schemas/MailboxStatus"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MailboxPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_mailbox_fire:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: fireMailbox
        tags: [Conversations]
        summary: Go on with the results that are ready
        description: >-
          It starts a run as a message does, which is given every `READY` result. With none, it
          gives 409 `MAILBOX_EMPTY`.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
          - {name: Last-Event-ID, in: header, description: Send only what follows this `sequence`., schema: {type: integer, minimum: 0, maximum: 2147483647}}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MailboxFire"}
              example: {"content": "Compare what they found."}
        responses:
          "200":
            description: A stream of server-sent events. The schema describes each one.
            content:
              text/event-stream:
                schema: {$ref: "conversations.yaml#/components/schemas/StreamedEvent"}
          "202":
            description: The run that will answer.
            content:
              application/json:
                schema: {$ref: "conversations.yaml#/components/schemas/Run"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    MailboxStatus:
      type: string
      description: A task that failed is `READY` too, with its `error`.
      enum: [RUNNING, READY, DELIVERED, CANCELLED]
    MailboxFire:
      type: object
      additionalProperties: false
      properties:
        content: {anyOf: [{$ref: "conversations.yaml#/components/schemas/Question"}, {type: "null"}]}
        overrides: {anyOf: [{$ref: "presets.yaml#/components/schemas/Overrides"}, {type: "null"}]}
    MailboxItem:
      type: object
      description: >-
        `id` is that of the child run, which has a conversation of its own. `task` is empty once
        something that it drew on is hidden or deleted.
      required: [id, created_at, status, conversation_id, parent_run_id, preset, task, answer, error,
        delivered_in]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        status: {$ref: "#/components/schemas/MailboxStatus"}
        conversation_id: {$ref: "common.yaml#/components/schemas/Id"}
        parent_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        preset: {type: string}
        task: {type: string}
        answer: {anyOf: [{$ref: "conversations.yaml#/components/schemas/Message"}, {type: "null"}]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        delivered_in: {description: The run that was given it., anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
    MailboxPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/MailboxItem"}}
        next_cursor: {type: [string, "null"]}
    ChildRun:
      type: object
      required: [id, conversation_id, tool_run_id, preset, background, status]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        conversation_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        preset: {type: string}
        background: {type: boolean}
        status: {$ref: "conversations.yaml#/components/schemas/RunStatus"}
    RunDelegated:
      type: object
      description: >-
        A child run has begun. Its events are in its own conversation.
      required: [type, sequence, run_id, schema_version, child]
      properties:
        type: {type: string, const: run.delegated}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        child: {$ref: "#/components/schemas/ChildRun"}
    MailboxReceived:
      type: object
      description: >-
        A task in the background has ended. `run_id` is its run.
      required: [type, sequence, run_id, schema_version, status]
      properties:
        type: {type: string, const: mailbox.received}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        status: {$ref: "conversations.yaml#/components/schemas/RunStatus"}
