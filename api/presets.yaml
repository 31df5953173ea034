components:
  pathItems:
    presets:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listPresets
        tags: [Presets]
        summary: List presets
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The built-in ones, then oldest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/PresetList"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createPreset
        tags: [Presets]
        summary: Create a preset
        x-action: PRESET_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PresetCreate"}
              example: {"name": "HR assistant", "system_prompt": "You help {{ user.name }} of {{ workspace.name }}. Today is {{ date }}.", "sampling": {"temperature": 0.2}}
        responses:
          "201":
            description: The preset.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Preset"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    presets_preset_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: preset_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getPreset
        tags: [Presets]
        summary: Get a preset
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The preset.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Preset"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updatePreset
        tags: [Presets]
        summary: Change a preset
        description: >-
          Each field that you send is replaced, and null resets it. A built-in preset takes
          `is_default` alone.
        x-action: PRESET_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PresetUpdate"}
              example: {"is_default": true}
        responses:
          "200":
            description: The preset.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Preset"}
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
        operationId: deletePreset
        tags: [Presets]
        summary: Delete a preset
        description: >-
          Its conversations go on with the default.
        x-action: PRESET_MANAGE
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

  schemas:
    Sampling:
      type: object
      description: >-
        What is null is left to the provider.
      additionalProperties: false
      properties:
        temperature: {type: [number, "null"], minimum: 0, maximum: 2}
        top_p: {type: [number, "null"], minimum: 0, maximum: 1}
        max_output_tokens: {type: [integer, "null"], minimum: 16, maximum: 200000}
        reasoning_effort: {anyOf: [{type: string, enum: [LOW, MEDIUM, HIGH]}, {type: "null"}]}
    PresetRetrieval:
      type: object
      description: >-
        `limit` is how many passages an answer is chosen from. With `rewrite`, the model first
        restates a follow-up question, which costs one more call.
      additionalProperties: false
      properties:
        limit: {type: integer, minimum: 1, maximum: 100, default: 8}
        strategy: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/Strategy"}, {type: "null"}]}
        filters: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/RetrievalFilters"}, {type: "null"}]}
        rewrite: {type: boolean, default: false}
    PresetCreate:
      type: object
      description: >-
        `system_prompt` is a Jinja template of variables and conditions. Without `model`, each
        asker gets the first that they may use.
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
        description: {type: [string, "null"], maxLength: 2000}
        system_prompt: {type: [string, "null"], maxLength: 16000}
        model: {anyOf: [{$ref: "providers.yaml#/components/schemas/ModelChoice"}, {type: "null"}]}
        fallbacks: {type: [array, "null"], maxItems: 3, items: {$ref: "providers.yaml#/components/schemas/ModelChoice"}}
        sampling: {anyOf: [{$ref: "#/components/schemas/Sampling"}, {type: "null"}]}
        retrieval: {anyOf: [{$ref: "#/components/schemas/PresetRetrieval"}, {type: "null"}]}
        tools: {type: [array, "null"], maxItems: 100, items: {$ref: "tools.yaml#/components/schemas/ToolName"}}
        delegates: {type: [array, "null"], maxItems: 20, items: {$ref: "common.yaml#/components/schemas/Id"}, description: Presets that its model may hand tasks to.}
        extractive: {type: [boolean, "null"], description: Answer with extracts and call no model.}
        answer_without_evidence: {type: [boolean, "null"]}
        propose_memories: {type: [boolean, "null"], description: The model reads each question for things to remember.}
        locked: {type: [boolean, "null"], description: A request may override nothing but `extractive`.}
        is_default: {type: [boolean, "null"]}
    PresetUpdate:
      type: object
      additionalProperties: false
      properties:
        name: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        description: {type: [string, "null"], maxLength: 2000}
        system_prompt: {type: [string, "null"], maxLength: 16000}
        model: {anyOf: [{$ref: "providers.yaml#/components/schemas/ModelChoice"}, {type: "null"}]}
        fallbacks: {type: [array, "null"], maxItems: 3, items: {$ref: "providers.yaml#/components/schemas/ModelChoice"}}
        sampling: {anyOf: [{$ref: "#/components/schemas/Sampling"}, {type: "null"}]}
        retrieval: {anyOf: [{$ref: "#/components/schemas/PresetRetrieval"}, {type: "null"}]}
        tools: {type: [array, "null"], maxItems: 100, items: {$ref: "tools.yaml#/components/schemas/ToolName"}}
        delegates: {type: [array, "null"], maxItems: 20, items: {$ref: "common.yaml#/components/schemas/Id"}, description: Presets that its model may hand tasks to.}
        extractive: {type: [boolean, "null"], description: Answer with extracts and call no model.}
        answer_without_evidence: {type: [boolean, "null"]}
        propose_memories: {type: [boolean, "null"], description: The model reads each question for things to remember.}
        locked: {type: [boolean, "null"], description: A request may override nothing but `extractive`.}
        is_default: {type: [boolean, "null"]}
    Preset:
      type: object
      required: [id, created_at, built_in, is_default, name, description, system_prompt, model,
        fallbacks, sampling, retrieval, tools, extractive, answer_without_evidence, locked]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        built_in: {type: boolean}
        is_default: {type: boolean}
        name: {type: string}
        description: {type: string}
        system_prompt: {type: string}
        model: {anyOf: [{$ref: "providers.yaml#/components/schemas/ModelChoice"}, {type: "null"}]}
        fallbacks: {type: array, items: {$ref: "providers.yaml#/components/schemas/ModelChoice"}}
        sampling: {$ref: "#/components/schemas/Sampling"}
        retrieval: {$ref: "#/components/schemas/PresetRetrieval"}
        tools: {type: [array, "null"], items: {type: string}, description: "Null offers all, once an admin has added or enabled any."}
        delegates: {type: array, items: {$ref: "common.yaml#/components/schemas/Id"}, default: []}
        extractive: {type: boolean}
        answer_without_evidence: {type: boolean}
        propose_memories: {type: boolean, default: false}
        locked: {type: boolean}
    PresetList:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Preset"}}
        next_cursor: {type: "null"}
    Overrides:
      type: object
      description: >-
        For one answer. A `model` must be one that you may use, and has no fallback.
      additionalProperties: false
      properties:
        preset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        model: {anyOf: [{$ref: "providers.yaml#/components/schemas/ModelChoice"}, {type: "null"}]}
        sampling: {anyOf: [{$ref: "#/components/schemas/Sampling"}, {type: "null"}]}
        limit: {type: [integer, "null"], minimum: 1, maximum: 100}
        strategy: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/Strategy"}, {type: "null"}]}
        extractive: {type: boolean, default: false}
        client_tools:
          type: [array, "null"]
          description: The tools of kind `CLIENT` that you will carry out. Null stands for those that the preset names.
          maxItems: 100
          items: {$ref: "tools.yaml#/components/schemas/ToolName"}
