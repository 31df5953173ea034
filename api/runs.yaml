components:
  pathItems:
    runs_run_id_cancel:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: run_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: cancelRun
        tags: [Conversations]
        summary: Stop an answer, and all that it delegated
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "200":
            description: The run, with the text so far. One that had ended is unchanged.
            content:
              application/json:
                schema: {$ref: "conversations.yaml#/components/schemas/Run"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    runs_run_id_steer:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: run_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: steerRun
        tags: [Conversations]
        summary: Redirect an answer that is under way
        description: >-
          The answer breaks off and goes on in a new paragraph, from a new search. After the run
          has ended, this gives 409 `RUN_ENDED`.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Steering"}
              example: {"content": "Only for part-time staff, please."}
        responses:
          "202":
            description: The run.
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

    messages_message_id_retry:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: message_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: retryMessage
        tags: [Conversations]
        summary: Ask again from a message
        description: >-
          The message's exchange and all later ones are marked `superseded`, and no model sees
          them again. It streams as asking does.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
          - {name: Last-Event-ID, in: header, description: Send only what follows this `sequence`., schema: {type: integer, minimum: 0, maximum: 2147483647}}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Retry"}
              example: {"overrides": {"extractive": true}}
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

    conversations_conversation_id_forks:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: forkConversation
        tags: [Conversations]
        summary: Copy a conversation up to a message
        x-action: CONVERSATION_USE
        x-shared: true
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Fork"}
              example: {"title": "Another angle"}
        responses:
          "201":
            description: The copy.
            content:
              application/json:
                schema: {$ref: "conversations.yaml#/components/schemas/Conversation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_title_suggestions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: suggestTitle
        tags: [Conversations]
        summary: Suggest a title from the first question
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "200":
            description: The title. An untitled conversation takes it.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/TitleSuggestion"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    Steering:
      type: object
      additionalProperties: false
      required: [content]
      properties:
        content: {$ref: "conversations.yaml#/components/schemas/Question"}
    Retry:
      type: object
      description: >-
        `content` replaces the question.
      additionalProperties: false
      properties:
        content: {anyOf: [{$ref: "conversations.yaml#/components/schemas/Question"}, {type: "null"}]}
        overrides: {anyOf: [{$ref: "presets.yaml#/components/schemas/Overrides"}, {type: "null"}]}
    Fork:
      type: object
      description: >-
        The copy ends with that message's exchange, or with the last that has ended.
      additionalProperties: false
      properties:
        message_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        title: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
    TitleSuggestion:
      type: object
      required: [title, source]
      properties:
        title: {type: string}
        source: {type: string, enum: [MODEL, QUESTION, STORED], description: A replay gives the stored title.}
    ContextItem:
      type: object
      required: [kind, id, tokens, left_out]
      properties:
        kind: {type: string, enum: [PASSAGE, EXCHANGE, IMAGE, MEMORY, REPORT]}
        id: {type: string, format: uuid, description: "A `chunk_id`, or the id of a run, an attachment or a memory."}
        tokens: {type: integer}
        left_out: {anyOf: [{type: string, enum: [BUDGET, ABOVE_CEILING, NO_VISION]}, {type: "null"}]}
    ModelContext:
      type: object
      description: >-
        What one call to a model was given, and what was left out. Tokens are estimates.
      required: [window_tokens, used_tokens, items]
      properties:
        window_tokens: {type: integer}
        used_tokens: {type: integer}
        items: {type: array, items: {$ref: "#/components/schemas/ContextItem"}}
