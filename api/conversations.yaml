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
          - {name: status, in: query, description: The default is `ACTIVE`. With `q` it is both., schema: {$ref: "#/components/schemas/ConversationStatus"}}
          - {name: metadata, in: query, description: A JSON object that the metadata must contain., schema: {type: string, maxLength: 4000}}
          - {name: q, in: query, description: Words that the title or one message must all contain., schema: {type: string, minLength: 1, maxLength: 200}}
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
        summary: Get a conversation
        x-action: CONVERSATION_USE
        x-shared: true
        responses:
          "200":
            description: The conversation.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Conversation"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateConversation
        tags: [Conversations]
        summary: Rename, archive or change a conversation
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ConversationUpdate"}
              example: {"title": "Annual leave"}
        responses:
          "200":
            description: The conversation.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Conversation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "412": {$ref: "common.yaml#/components/responses/VersionMismatch"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "428": {$ref: "common.yaml#/components/responses/VersionRequired"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteConversation
        tags: [Conversations]
        summary: Delete a conversation
        description: >-
          Its messages, traces and feedback go at once, and so do attachments that no fork
          holds.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Done.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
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
        x-shared: true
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
        x-shared: true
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
        x-shared: true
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
    RunStatus: {type: string, enum: [QUEUED, RUNNING, WAITING, SUCCEEDED, FAILED, CANCELLED]}
    AnswerOutcome: {type: string, enum: [ANSWERED, NO_EVIDENCE]}
    AnswerMode:
      type: string
      description: Sentences copied from the sources, or text that a model wrote from them.
      enum: [EXTRACTIVE, GENERATED]
    Author: {type: string, enum: [USER, ASSISTANT]}
    Question: {type: string, minLength: 1, maxLength: 16000, pattern: '\S'}
    ConversationStatus: {type: string, enum: [ACTIVE, ARCHIVED]}
    TranscriptMessage:
      type: object
      additionalProperties: false
      required: [role, content]
      properties:
        role: {$ref: "#/components/schemas/Author"}
        content: {type: string, minLength: 1, maxLength: 100000, pattern: '\S'}
    ConversationCreate:
      type: object
      description: >-
        With `project_id`, answers draw on that project alone. `messages` are a transcript to go
        on from, and `sensitivity` is the class of what you will say.
      additionalProperties: false
      properties:
        title: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        messages: {type: [array, "null"], maxItems: 200, items: {$ref: "#/components/schemas/TranscriptMessage"}}
    ConversationUpdate:
      type: object
      description: >-
        Each field that you send is replaced. An archived conversation takes no messages.
      additionalProperties: false
      properties:
        title: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        status: {anyOf: [{$ref: "#/components/schemas/ConversationStatus"}, {type: "null"}]}
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    ConversationMatch:
      type: object
      description: >-
        The newest message that matches, or with a null id the title.
      required: [message_id, snippet]
      properties:
        message_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        snippet: {type: string}
    Conversation:
      type: object
      description: >-
        `sensitivity` is the highest of all that has entered the conversation.
      required: [id, created_at, title, status, project_id, preset_id, forked_from, metadata,
        sensitivity]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        title: {type: [string, "null"]}
        status: {$ref: "#/components/schemas/ConversationStatus"}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        forked_from: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        author_id: {$ref: "common.yaml#/components/schemas/Id"}
        root_id: {description: "For a child run's, the conversation that led to it.", anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        shared_with: {description: A project., anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        shared_by: {type: [string, "null"], description: The author's name when they shared it.}
        match: {$ref: "#/components/schemas/ConversationMatch"}
    ConversationPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Conversation"}}
        next_cursor: {type: [string, "null"]}
    MessageCreate:
      type: object
      description: >-
        `sensitivity` raises the conversation's class, as each attachment does.
      additionalProperties: false
      required: [content]
      properties:
        content: {$ref: "#/components/schemas/Question"}
        attachment_ids: {type: [array, "null"], maxItems: 8, items: {$ref: "common.yaml#/components/schemas/Id"}}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        overrides: {anyOf: [{$ref: "presets.yaml#/components/schemas/Overrides"}, {type: "null"}]}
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
        locator names. A marker has one citation for each stretch of its passage that was used.
      required: [citation_id, marker, quote, source]
      properties:
        citation_id: {$ref: "common.yaml#/components/schemas/Id"}
        marker: {type: integer}
        quote: {type: string}
        source: {$ref: "#/components/schemas/CitationSource"}
        supported: {type: boolean, description: False if nothing in the passage bears out the claim.}
        highlights:
          type: array
          description: In an answer made of extracts, the words that answer.
          items: {$ref: "#/components/schemas/Highlight"}
    Highlight:
      type: object
      description: Offsets in the answer's `content`, in code points.
      required: [start, end]
      properties:
        start: {type: integer}
        end: {type: integer}
    Claim:
      type: object
      description: >-
        A statement in a model's answer, by its offsets in `content`.
      required: [start, end, supported, citation_ids]
      properties:
        start: {type: integer}
        end: {type: integer}
        supported: {type: boolean}
        citation_ids: {type: array, items: {$ref: "common.yaml#/components/schemas/Id"}}
    MessagePart:
      type: object
      required: [type]
      properties:
        type: {type: string, enum: [REASONING, TOOL_CALL, TEXT, ATTACHMENT]}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        text: {type: string}
        attachment_id: {$ref: "common.yaml#/components/schemas/Id"}
    Usage:
      type: object
      description: >-
        As the provider reported it; zero for extracts.
      required: [input_tokens, output_tokens]
      properties:
        input_tokens: {type: integer}
        output_tokens: {type: integer}
        cost: {type: number, description: Present if the model has prices.}
    Message:
      type: object
      description: >-
        `redacted` means that the answer drew on a document that you can no longer read, so its
        text and that document's citations are left out.
      required: [id, created_at, run_id, role, content, outcome, mode, citations, warnings, usage,
        redacted, superseded, model, claims, parts]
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
        rating:
          description: Your feedback on an answer.
          anyOf: [{$ref: "feedback.yaml#/components/schemas/Rating"}, {type: "null"}]
        superseded: {type: boolean, description: A retry has replaced it.}
        model: {type: [string, "null"]}
        claims: {type: array, items: {$ref: "#/components/schemas/Claim"}}
        nearest:
          type: array
          description: When nothing answers, the passages that came closest. They are not evidence.
          items: {$ref: "#/components/schemas/Citation"}
        memories: {type: array, items: {$ref: "memory.yaml#/components/schemas/UsedMemory"}}
        memory_candidate_ids: {type: array, items: {$ref: "common.yaml#/components/schemas/Id"}}
        parts: {type: array, items: {$ref: "#/components/schemas/MessagePart"}}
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
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        parent_run_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        children: {type: array, items: {$ref: "mailbox.yaml#/components/schemas/ChildRun"}}
        contexts: {type: array, items: {$ref: "runs.yaml#/components/schemas/ModelContext"}}
        calls: {type: array, items: {$ref: "providers.yaml#/components/schemas/ModelCall"}}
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
        trace_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        content: {type: string}
        outcome: {$ref: "#/components/schemas/AnswerOutcome"}
        mode: {$ref: "#/components/schemas/AnswerMode"}
        usage: {$ref: "#/components/schemas/Usage"}
        citations: {type: array, items: {$ref: "#/components/schemas/Citation"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        model: {type: [string, "null"]}
        claims: {type: array, items: {$ref: "#/components/schemas/Claim"}}
        nearest:
          type: array
          description: When nothing answers, the passages that came closest. They are not evidence.
          items: {$ref: "#/components/schemas/Citation"}
        memories: {type: array, items: {$ref: "memory.yaml#/components/schemas/UsedMemory"}}
        memory_candidate_ids: {type: array, items: {$ref: "common.yaml#/components/schemas/Id"}}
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
    ReasoningDelta:
      type: object
      required: [type, sequence, run_id, schema_version, text]
      properties:
        type: {type: string, const: reasoning.delta}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        text: {type: string}
        redacted: {type: boolean}
    CitationProvisional:
      type: object
      description: >-
        The whole passage, when the model first cites it. `response.completed` narrows it.
      required: [type, sequence, run_id, schema_version, citation_id, marker, quote, source]
      properties:
        type: {type: string, const: citation.provisional}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        citation_id: {$ref: "common.yaml#/components/schemas/Id"}
        marker: {type: integer}
        quote: {type: string}
        source: {anyOf: [{$ref: "#/components/schemas/CitationSource"}, {type: "null"}]}
        redacted: {type: boolean}
    RunSteered:
      type: object
      required: [type, sequence, run_id, schema_version, message_id]
      properties:
        type: {type: string, const: run.steered}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
    RunCancelled:
      type: object
      required: [type, sequence, run_id, schema_version, message_id]
      properties:
        type: {type: string, const: run.cancelled}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
    ToolCalled:
      type: object
      description: >-
        A call that is refused has an `error`, and no tool run.
      required: [type, sequence, run_id, schema_version, tool_run_id, tool, input]
      properties:
        type: {type: string, const: tool.call}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        tool_run_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        tool: {type: string}
        input: {type: [object, "null"], additionalProperties: true}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        redacted: {type: boolean}
    ToolAnswered:
      type: object
      required: [type, sequence, run_id, schema_version, tool_run_id, status, output, error]
      properties:
        type: {type: string, const: tool.result}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {$ref: "tool_runs.yaml#/components/schemas/ToolRunStatus"}
        output: {description: Any JSON.}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        redacted: {type: boolean}
    ApprovalRequired:
      type: object
      required: [type, sequence, run_id, schema_version, approval_id, tool_run_id, summary]
      properties:
        type: {type: string, const: approval.required}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        approval_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        summary: {type: string}
    ApprovalResolved:
      type: object
      required: [type, sequence, run_id, schema_version, approval_id, status]
      properties:
        type: {type: string, const: approval.resolved}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        approval_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {$ref: "tool_runs.yaml#/components/schemas/ApprovalStatus"}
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
      description: A run ends with `response.completed`, `run.failed` or `run.cancelled`.
      oneOf:
        - {$ref: "#/components/schemas/RunStarted"}
        - {$ref: "#/components/schemas/ResponseDelta"}
        - {$ref: "#/components/schemas/ResponseCompleted"}
        - {$ref: "#/components/schemas/RunFailed"}
        - {$ref: "#/components/schemas/ReasoningDelta"}
        - {$ref: "#/components/schemas/CitationProvisional"}
        - {$ref: "#/components/schemas/RunSteered"}
        - {$ref: "#/components/schemas/RunCancelled"}
        - {$ref: "#/components/schemas/ToolCalled"}
        - {$ref: "#/components/schemas/ToolAnswered"}
        - {$ref: "#/components/schemas/ApprovalRequired"}
        - {$ref: "#/components/schemas/ApprovalResolved"}
        - {$ref: "tool_runs.yaml#/components/schemas/ResultRequired"}
        - {$ref: "mailbox.yaml#/components/schemas/RunDelegated"}
        - {$ref: "mailbox.yaml#/components/schemas/MailboxReceived"}
