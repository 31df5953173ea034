components:
  pathItems:
    openai_models:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listOpenAiModels
        tags: [Protocols]
        summary: List the presets as OpenAI models
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: "`default`, and then each preset."
            content:
              application/json:
                schema: {$ref: "#/components/schemas/OpenAiModelList"}
          "400": {$ref: "#/components/responses/OpenAiRefusal"}
          "401": {$ref: "#/components/responses/OpenAiRefusal"}
          "403": {$ref: "#/components/responses/OpenAiRefusal"}
          "404": {$ref: "#/components/responses/OpenAiRefusal"}
          "429": {$ref: "#/components/responses/OpenAiRefusal"}
          "503": {$ref: "#/components/responses/OpenAiRefusal"}

    openai_models_model:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: model, in: path, required: true, description: "A listed id, or a preset's id or name.", schema: {type: string}}
      get:
        operationId: getOpenAiModel
        tags: [Protocols]
        summary: Get a preset as an OpenAI model
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The model.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/OpenAiModel"}
          "400": {$ref: "#/components/responses/OpenAiRefusal"}
          "401": {$ref: "#/components/responses/OpenAiRefusal"}
          "403": {$ref: "#/components/responses/OpenAiRefusal"}
          "404": {$ref: "#/components/responses/OpenAiRefusal"}
          "429": {$ref: "#/components/responses/OpenAiRefusal"}
          "503": {$ref: "#/components/responses/OpenAiRefusal"}

    openai_chat_completions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createChatCompletion
        tags: [Protocols]
        summary: Ask through OpenAI's Chat Completions
        description: >-
          Each request is an archived conversation with one run, which is cancelled if you
          disconnect. Tool calls that need approval are not made.
        x-action: CONVERSATION_USE
        x-max-body-bytes: 16777216
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OpenAiChatRequest"}
              example: {"model": "default", "messages": [{"role": "user", "content": "How much paid leave do I get?"}]}
        responses:
          "200":
            description: The answer, or with `stream` its chunks as server-sent events.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/OpenAiCompletion"}
              text/event-stream:
                schema: {$ref: "#/components/schemas/OpenAiStreamedEvent"}
          "400": {$ref: "#/components/responses/OpenAiRefusal"}
          "401": {$ref: "#/components/responses/OpenAiRefusal"}
          "403": {$ref: "#/components/responses/OpenAiRefusal"}
          "404": {$ref: "#/components/responses/OpenAiRefusal"}
          "409": {$ref: "#/components/responses/OpenAiRefusal"}
          "413": {$ref: "#/components/responses/OpenAiRefusal"}
          "429": {$ref: "#/components/responses/OpenAiRefusal"}
          "502": {$ref: "#/components/responses/OpenAiRefusal"}
          "503": {$ref: "#/components/responses/OpenAiRefusal"}

  responses:
    OpenAiRefusal:
      description: The usual error, with OpenAI's `type` and `param`. Invalid input gives 400.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/OpenAiRefusal"}

  schemas:
    OpenAiError:
      type: object
      required: [code, message, type, param, request_id, details]
      properties:
        code: {type: string}
        message: {type: string}
        type: {type: string}
        param: {type: [string, "null"]}
        request_id: {type: string}
        details: {$ref: "common.yaml#/components/schemas/ErrorDetails"}
    OpenAiRefusal:
      type: object
      required: [error]
      properties:
        error: {$ref: "#/components/schemas/OpenAiError"}
    OpenAiModel:
      type: object
      required: [id, object, created, owned_by, name, description, preset_id]
      properties:
        id: {type: string}
        object: {type: string, const: model}
        created: {type: integer}
        owned_by: {type: string}
        name: {type: string}
        description: {type: string}
        preset_id: {$ref: "common.yaml#/components/schemas/Id"}
    OpenAiModelList:
      type: object
      required: [object, data]
      properties:
        object: {type: string, const: list}
        data: {type: array, items: {$ref: "#/components/schemas/OpenAiModel"}}
    OpenAiPart:
      type: object
      additionalProperties: true
      required: [type]
      properties:
        type: {type: string}
        text: {type: [string, "null"]}
    OpenAiMessage:
      type: object
      additionalProperties: true
      required: [role]
      properties:
        role: {type: string, enum: [system, developer, user, assistant, tool, function]}
        content: {anyOf: [{type: string}, {type: array, maxItems: 50, items: {$ref: "#/components/schemas/OpenAiPart"}}, {type: "null"}]}
    OpenAiStreamOptions:
      type: object
      additionalProperties: true
      properties:
        include_usage: {type: [boolean, "null"]}
    OpenAiChatRequest:
      type: object
      description: >-
        Other parameters are ignored, unless they ask for another kind of output: several choices,
        JSON, audio, log probabilities or a forced tool call. Those give 400.
      additionalProperties: true
      required: [model, messages]
      properties:
        model: {type: string, description: "A listed id, or a preset's id or name."}
        messages: {type: array, minItems: 1, maxItems: 1000, items: {$ref: "#/components/schemas/OpenAiMessage"}}
        stream: {type: [boolean, "null"]}
        stream_options: {anyOf: [{$ref: "#/components/schemas/OpenAiStreamOptions"}, {type: "null"}]}
        temperature: {type: [number, "null"], minimum: 0, maximum: 2}
        top_p: {type: [number, "null"], minimum: 0, maximum: 1}
        max_tokens: {type: [integer, "null"]}
        max_completion_tokens: {type: [integer, "null"]}
        reasoning_effort: {type: [string, "null"]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        footer: {type: boolean, default: true, description: "End the content with its sources, warnings and class in Markdown, and escape images in it."}
    OpenAiAnswer:
      type: object
      required: [role, content, refusal, citations, warnings, outcome, conversation_id]
      properties:
        role: {type: string, const: assistant}
        content: {type: string}
        refusal: {type: "null"}
        reasoning_content: {type: string}
        citations: {type: array, items: {$ref: "conversations.yaml#/components/schemas/Citation"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        outcome: {anyOf: [{$ref: "conversations.yaml#/components/schemas/AnswerOutcome"}, {type: "null"}]}
        conversation_id: {$ref: "common.yaml#/components/schemas/Id"}
    OpenAiChoice:
      type: object
      required: [index, message, logprobs, finish_reason]
      properties:
        index: {type: integer}
        message: {$ref: "#/components/schemas/OpenAiAnswer"}
        logprobs: {type: "null"}
        finish_reason: {type: string, enum: [stop, length, content_filter]}
    OpenAiUsage:
      type: object
      required: [prompt_tokens, completion_tokens, total_tokens]
      properties:
        prompt_tokens: {type: integer}
        completion_tokens: {type: integer}
        total_tokens: {type: integer}
    OpenAiCompletion:
      type: object
      required: [id, object, created, model, choices, usage]
      properties:
        id: {type: string, description: "`chatcmpl-` and the run's id."}
        object: {type: string, const: chat.completion}
        created: {type: integer}
        model: {type: string}
        choices: {type: array, items: {$ref: "#/components/schemas/OpenAiChoice"}}
        usage: {$ref: "#/components/schemas/OpenAiUsage"}
    OpenAiStreamedEvent:
      type: object
      required: [data]
      properties:
        data:
          type: string
          description: >-
            A `chat.completion.chunk`, an `OpenAiRefusal`, or `[DONE]`. The delta of the chunk with
            the `finish_reason` has the `citations`, `warnings`, `outcome` and `conversation_id`.
