components:
  pathItems:
    conversations:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listConversations
        tags: [Conversations]
        summary: List your conversations
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ConversationPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createConversation
        tags: [Conversations]
        summary: Start a conversation
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ConversationCreate"}
              example: {"title": "Leave policy"}
        responses:
          "201":
            description: The new conversation.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Conversation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getConversation
        tags: [Conversations]
        summary: Get one of your conversations
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The conversation.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Conversation"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_messages:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listMessages
        tags: [Conversations]
        summary: List a conversation's messages
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Oldest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MessagePage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: sendMessage
        tags: [Conversations]
        summary: Ask a question
        description: >-
          With `Accept: text/event-stream` the response streams until the run ends. The run goes
          on if you disconnect. One run at a time in each conversation, or 409
          `CONVERSATION_BUSY`.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
          - {name: Last-Event-ID, in: header, description: Send only what follows this `sequence`., schema: {type: integer, minimum: 0, maximum: 2147483647}}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MessageCreate"}
              example: {"content": "How much paid leave do I get?"}
        responses:
          "200":
            description: A stream of server-sent events. The schema describes each one.
            content:
              text/event-stream:
                schema: {$ref: "#/components/schemas/StreamedEvent"}
          "202":
            description: The run that will answer.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Run"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_events:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: streamEvents
        tags: [Conversations]
        summary: Replay and follow a conversation's events
        x-action: CONVERSATION_USE
        parameters:
          - {name: run_id, in: query, description: Send this run only and close after its last event., schema: {$ref: "common.yaml#/components/schemas/Id"}}
          - {name: Last-Event-ID, in: header, description: Send only what follows this `sequence`., schema: {type: integer, minimum: 0, maximum: 2147483647}}
        responses:
          "200":
            description: A stream of server-sent events. The schema describes each one.
            content:
              text/event-stream:
                schema: {$ref: "#/components/schemas/StreamedEvent"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    runs_run_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: run_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getRun
        tags: [Conversations]
        summary: Get a run
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The run.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Run"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    RunStatus: {type: string, enum: [QUEUED, RUNNING, SUCCEEDED, FAILED, CANCELLED]}
    AnswerOutcome: {type: string, enum: [ANSWERED, NO_EVIDENCE]}
    AnswerMode:
      type: string
      description: Sentences copied from the sources, or text that a model wrote from them.
      enum: [EXTRACTIVE, GENERATED]
    Author: {type: string, enum: [USER, ASSISTANT]}
    ConversationCreate:
      type: object
      description: >-
        With `project_id`, answers draw on that project alone. No presets exist yet, so
        `preset_id` must be null.
      additionalProperties: false
      properties:
        title: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    Conversation:
      type: object
      description: >-
        `sensitivity` is the highest of all that has entered the conversation.
      required: [id, created_at, title, project_id, metadata, sensitivity]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        title: {type: [string, "null"]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
    ConversationPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Conversation"}}
        next_cursor: {type: [string, "null"]}
    MessageCreate:
      type: object
      additionalProperties: false
      required: [content]
      properties:
        content: {type: string, minLength: 1, maxLength: 16000, pattern: '\S'}
    CitationSource:
      type: object
      required: [document_id, version_id, external_id, title, filename, locator]
      properties:
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        external_id: {type: [string, "null"]}
        title: {type: [string, "null"]}
        filename: {type: [string, "null"]}
        locator: {$ref: "retrieval.yaml#/components/schemas/Locator"}
    Citation:
      type: object
      description: >-
        `marker` is the number in the content's `[1]`. `quote` is exactly the slice that the
        locator names.
      required: [citation_id, marker, quote, source]
      properties:
        citation_id: {$ref: "common.yaml#/components/schemas/Id"}
        marker: {type: integer}
        quote: {type: string}
        source: {$ref: "#/components/schemas/CitationSource"}
    Usage:
      type: object
      description: >-
        As the provider reported it; zero for extracts.
      required: [input_tokens, output_tokens]
      properties:
        input_tokens: {type: integer}
        output_tokens: {type: integer}
    Message:
      type: object
      description: >-
        `redacted` means that the answer drew on a document that you can no longer read, so its
        text and that document's citations are left out.
      required: [id, created_at, run_id, role, content, outcome, mode, citations, warnings, usage,
        redacted]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        role: {$ref: "#/components/schemas/Author"}
        content: {type: string}
        outcome: {anyOf: [{$ref: "#/components/schemas/AnswerOutcome"}, {type: "null"}]}
        mode: {anyOf: [{$ref: "#/components/schemas/AnswerMode"}, {type: "null"}]}
        citations: {type: array, items: {$ref: "#/components/schemas/Citation"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        usage: {anyOf: [{$ref: "#/components/schemas/Usage"}, {type: "null"}]}
        redacted: {type: boolean}
    MessagePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Message"}}
        next_cursor: {type: [string, "null"]}
    Run:
      type: object
      description: >-
        `message_id` is the id of the answer. After a failure, `answer` holds any text that had
        arrived.
      required: [id, created_at, conversation_id, message_id, status, trace_id, answer, error,
        finished_at]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        conversation_id: {$ref: "common.yaml#/components/schemas/Id"}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {$ref: "#/components/schemas/RunStatus"}
        trace_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        answer: {anyOf: [{$ref: "#/components/schemas/Message"}, {type: "null"}]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        finished_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    RunStarted:
      type: object
      required: [type, sequence, run_id, schema_version, message_id]
      properties:
        type: {type: string, const: run.started}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
    ResponseDelta:
      type: object
      description: >-
        A run's deltas, joined, are its content.
      required: [type, sequence, run_id, schema_version, text]
      properties:
        type: {type: string, const: response.delta}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        text: {type: string}
        redacted: {type: boolean}
    ResponseCompleted:
      type: object
      required: [type, sequence, run_id, schema_version, message_id, trace_id, content, outcome,
        mode, usage, citations, warnings]
      properties:
        type: {type: string, const: response.completed}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
        trace_id: {$ref: "common.yaml#/components/schemas/Id"}
        content: {type: string}
        outcome: {$ref: "#/components/schemas/AnswerOutcome"}
        mode: {$ref: "#/components/schemas/AnswerMode"}
        usage: {$ref: "#/components/schemas/Usage"}
        citations: {type: array, items: {$ref: "#/components/schemas/Citation"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        redacted: {type: boolean}
    RunFailed:
      type: object
      required: [type, sequence, run_id, schema_version, error]
      properties:
        type: {type: string, const: run.failed}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        error: {$ref: "common.yaml#/components/schemas/Error"}
    StreamedEvent:
      type: object
      required: [id, event, data]
      properties:
        id: {type: string, description: The `sequence` of the event.}
        event: {type: string, description: The `type` of the event.}
        data:
          type: string
          contentMediaType: application/json
          contentSchema: {$ref: "#/components/schemas/RunEvent"}
    RunEvent:
      description: A run ends with `response.completed` or `run.failed`.
      oneOf:
        - {$ref: "#/components/schemas/RunStarted"}
        - {$ref: "#/components/schemas/ResponseDelta"}
        - {$ref: "#/components/schemas/ResponseCompleted"}
        - {$ref: "#/components/schemas/RunFailed"}
