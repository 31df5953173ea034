components:
  pathItems:
    models:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listModels
        tags: [Models]
        summary: List the chat models that you may use
        x-action: PROVIDER_CALL
        responses:
          "200":
            description: The first is the default.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ChatModelList"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    providers:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listProviders
        tags: [Models]
        summary: List the workspace's providers and the instance's
        x-action: PROVIDER_MANAGE
        responses:
          "200":
            description: In the order of preference.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProviderList"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createProvider
        tags: [Models]
        summary: Add a chat provider to the workspace
        description: >-
          Its address must pass the egress guard, and its ceiling cannot be above your
          clearance.
        x-action: PROVIDER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProviderCreate"}
              example: {"name": "OpenAI", "kind": "OPENAI", "api_key": "sk-example", "max_sensitivity": "INTERNAL", "own_keys": "ALLOWED", "models": [{"name": "gpt-5-mini", "context_tokens": 128000, "vision": true, "input_price": 0.25, "output_price": 2}]}
        responses:
          "201":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    providers_provider_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: provider_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getProvider
        tags: [Models]
        summary: Get a provider
        x-action: PROVIDER_MANAGE
        responses:
          "200":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateProvider
        tags: [Models]
        summary: Change one of the workspace's providers
        x-action: PROVIDER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProviderUpdate"}
              example: {"max_sensitivity": "PUBLIC"}
        responses:
          "200":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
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
        operationId: deleteProvider
        tags: [Models]
        summary: Remove a provider and its keys
        x-action: PROVIDER_MANAGE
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

    providers_provider_id_access:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: provider_id, in: path, required: true, schema: {type: string, format: uuid}}
      put:
        operationId: setProviderAccess
        tags: [Models]
        summary: Limit who may use a provider's models
        description: >-
          This applies to the instance's providers too, within this workspace.
        x-action: PROVIDER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProviderAccess"}
              example: {"rules": [{"roles": ["OWNER", "ADMIN"], "groups": ["legal"]}]}
        responses:
          "200":
            description: The provider.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    providers_provider_id_checks:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: provider_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: checkProvider
        tags: [Models]
        summary: Ask a provider which models it has
        x-action: PROVIDER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "200":
            description: What came of it. No content was sent.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProviderCheck"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    providers_provider_id_own_key:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: provider_id, in: path, required: true, schema: {type: string, format: uuid}}
      put:
        operationId: setOwnKey
        tags: [Models]
        summary: Use your own key with a provider
        description: >-
          Your calls go to the same address, under the same ceiling. The provider's `own_keys`
          must allow it.
        x-action: PROVIDER_CALL
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OwnKey"}
              example: {"api_key": "sk-example"}
        responses:
          "204":
            description: Done.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteOwnKey
        tags: [Models]
        summary: Remove your own key
        x-action: PROVIDER_CALL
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

    usage:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getUsage
        tags: [Models]
        summary: Report chat calls by day, user and model
        description: >-
          Those who may see quotas get everyone's calls, and others their own. The default is
          the last 30 days.
        x-action: WORKSPACE_READ
        parameters:
          - {name: since, in: query, description: "The first day, in UTC.", schema: {type: string, format: date}}
          - {name: until, in: query, description: The last day., schema: {type: string, format: date}}
        responses:
          "200":
            description: The report.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/UsageReport"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_providers:
      get:
        operationId: listInstanceProviders
        tags: [Models]
        summary: List the providers that every workspace has
        x-action: INSTANCE_MANAGE
        responses:
          "200":
            description: In the order of preference.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProviderList"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createInstanceProvider
        tags: [Models]
        summary: Add a chat provider for every workspace
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProviderCreate"}
              example: {"name": "OpenAI", "kind": "OPENAI", "api_key": "sk-example", "max_sensitivity": "INTERNAL", "own_keys": "ALLOWED", "models": [{"name": "gpt-5-mini", "context_tokens": 128000, "vision": true, "input_price": 0.25, "output_price": 2}]}
        responses:
          "201":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_providers_instance_provider_id:
      parameters:
        - {name: instance_provider_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getInstanceProvider
        tags: [Models]
        summary: Get one of the instance's providers
        x-action: INSTANCE_MANAGE
        responses:
          "200":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateInstanceProvider
        tags: [Models]
        summary: Change one of the instance's providers
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProviderUpdate"}
              example: {"max_sensitivity": "PUBLIC"}
        responses:
          "200":
            description: The provider.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Provider"}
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
        operationId: deleteInstanceProvider
        tags: [Models]
        summary: Remove a provider from every workspace
        x-action: INSTANCE_MANAGE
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

    instance_usage:
      get:
        operationId: getInstanceUsage
        tags: [Models]
        summary: Report chat calls by workspace
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: since, in: query, description: "The first day, in UTC.", schema: {type: string, format: date}}
          - {name: until, in: query, description: The last day., schema: {type: string, format: date}}
        responses:
          "200":
            description: Newest workspace first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/WorkspaceUsagePage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    ProviderKind:
      type: string
      description: "`OPENAI` uses Responses, `ANTHROPIC` Messages, and the others Chat Completions."
      enum: [OPENAI, OPENAI_CHAT, ANTHROPIC, XAI, AZURE, OLLAMA, VLLM, LLAMA_CPP, COMPATIBLE]
    OwnKeys:
      type: string
      description: Whether users may, or must, bring their own key.
      enum: [FORBIDDEN, ALLOWED, REQUIRED]
    ProviderKey: {type: string, minLength: 1, maxLength: 4096, pattern: '^[!-~]+$'}
    ModelName: {type: string, minLength: 1, maxLength: 200, pattern: '\S'}
    ModelSpec:
      type: object
      description: >-
        Prices are for a million tokens, in a currency of your choice. `context_tokens` defaults
        to 4,096 for Ollama and llama.cpp, and otherwise to 16,384.
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "#/components/schemas/ModelName"}
        context_tokens: {type: [integer, "null"], minimum: 512, maximum: 10000000}
        vision: {type: boolean, default: false}
        input_price: {type: [number, "null"], minimum: 0, maximum: 1000000}
        output_price: {type: [number, "null"], minimum: 0, maximum: 1000000}
    ModelChoice:
      type: object
      additionalProperties: false
      required: [provider_id, name]
      properties:
        provider_id: {$ref: "common.yaml#/components/schemas/Id"}
        name: {$ref: "#/components/schemas/ModelName"}
    ProviderCreate:
      type: object
      description: >-
        OpenAI, Anthropic and xAI need no `base_url`. The ceiling, `max_sensitivity`, defaults to
        `INTERNAL`, and `own_keys` to `FORBIDDEN`.
      additionalProperties: false
      required: [name, kind, models]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
        kind: {$ref: "#/components/schemas/ProviderKind"}
        base_url: {type: [string, "null"], maxLength: 2000}
        api_key: {anyOf: [{$ref: "#/components/schemas/ProviderKey"}, {type: "null"}]}
        max_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        own_keys: {anyOf: [{$ref: "#/components/schemas/OwnKeys"}, {type: "null"}]}
        models: {type: array, minItems: 1, maxItems: 100, items: {$ref: "#/components/schemas/ModelSpec"}}
    ProviderUpdate:
      type: object
      description: >-
        A null `api_key` removes the key. The address cannot change, since the stored keys would
        follow it.
      additionalProperties: false
      properties:
        name: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        api_key: {anyOf: [{$ref: "#/components/schemas/ProviderKey"}, {type: "null"}]}
        max_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        own_keys: {anyOf: [{$ref: "#/components/schemas/OwnKeys"}, {type: "null"}]}
        models: {type: [array, "null"], minItems: 1, maxItems: 100, items: {$ref: "#/components/schemas/ModelSpec"}}
    OwnKey:
      type: object
      additionalProperties: false
      required: [api_key]
      properties:
        api_key: {$ref: "#/components/schemas/ProviderKey"}
    AccessRule:
      type: object
      description: >-
        Who may use `model`: these roles and these groups. Without `model`, it covers the models
        that no other rule names.
      additionalProperties: false
      properties:
        model: {anyOf: [{$ref: "#/components/schemas/ModelName"}, {type: "null"}]}
        roles: {type: array, maxItems: 6, items: {$ref: "common.yaml#/components/schemas/Role"}, default: []}
        groups: {type: array, maxItems: 200, items: {$ref: "common.yaml#/components/schemas/Name"}, default: []}
    ProviderAccess:
      type: object
      description: >-
        Everyone may use a model that no rule covers.
      additionalProperties: false
      required: [rules]
      properties:
        rules: {type: array, maxItems: 200, items: {$ref: "#/components/schemas/AccessRule"}}
    ProviderHealth:
      type: object
      description: >-
        As of the workspace's latest call or check.
      required: [status, checked_at, code]
      properties:
        status: {type: string, enum: [OK, FAILING, UNKNOWN]}
        checked_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        code: {type: [string, "null"]}
    Provider:
      type: object
      description: >-
        `SETTINGS` is the one from `CITEWELL_CHAT_*`. A workspace is not shown the address of the
        instance's providers.
      required: [id, created_at, scope, name, kind, base_url, has_key, max_sensitivity, own_keys,
        models]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        scope: {type: string, enum: [SETTINGS, INSTANCE, WORKSPACE]}
        name: {type: string}
        kind: {$ref: "#/components/schemas/ProviderKind"}
        base_url: {type: [string, "null"]}
        has_key: {type: boolean}
        max_sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        own_keys: {$ref: "#/components/schemas/OwnKeys"}
        models: {type: array, items: {$ref: "#/components/schemas/ModelSpec"}}
        rules: {type: array, items: {$ref: "#/components/schemas/AccessRule"}}
        health: {$ref: "#/components/schemas/ProviderHealth"}
    ProviderList:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Provider"}}
        next_cursor: {type: "null"}
    ProviderCheck:
      type: object
      required: [health, error, models]
      properties:
        health: {$ref: "#/components/schemas/ProviderHealth"}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        models: {type: array, items: {type: string}}
    ChatModel:
      type: object
      required: [provider_id, provider_name, name, context_tokens, vision, input_price,
        output_price, max_sensitivity, own_keys, has_own_key, health]
      properties:
        provider_id: {$ref: "common.yaml#/components/schemas/Id"}
        provider_name: {type: string}
        host: {type: [string, "null"], description: "Where your own key would go, for a workspace's provider."}
        name: {type: string}
        context_tokens: {type: integer}
        vision: {type: boolean}
        input_price: {type: [number, "null"]}
        output_price: {type: [number, "null"]}
        max_sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        own_keys: {$ref: "#/components/schemas/OwnKeys"}
        has_own_key: {type: boolean}
        health: {$ref: "#/components/schemas/ProviderHealth"}
    ChatModelList:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/ChatModel"}}
        next_cursor: {type: "null"}
    ModelCall:
      type: object
      required: [created_at, purpose, provider_id, model, input_tokens, output_tokens, estimated,
        cost, latency_ms, first_token_ms, error_code]
      properties:
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        purpose: {type: string, enum: [ANSWER, REWRITE, TITLE, MEMORY, JUDGE, CHECK]}
        provider_id: {$ref: "common.yaml#/components/schemas/Id"}
        model: {type: string}
        input_tokens: {type: integer}
        output_tokens: {type: integer}
        estimated: {type: boolean, description: The provider reported no tokens.}
        cost: {type: [number, "null"]}
        latency_ms: {type: integer}
        first_token_ms: {type: [integer, "null"]}
        error_code: {type: [string, "null"]}
    UsageTotals:
      type: object
      description: >-
        `cost` counts the calls whose model has prices.
      required: [calls, failed_calls, input_tokens, output_tokens, cost]
      properties:
        calls: {type: integer}
        failed_calls: {type: integer}
        input_tokens: {type: integer}
        output_tokens: {type: integer}
        cost: {type: number}
    UsageRow:
      type: object
      required: [calls, failed_calls, input_tokens, output_tokens, cost]
      properties:
        day: {type: string, format: date}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        model: {type: string}
        calls: {type: integer}
        failed_calls: {type: integer}
        input_tokens: {type: integer}
        output_tokens: {type: integer}
        cost: {type: number}
    UsageReport:
      type: object
      required: [total, by_day, by_user, by_model, by_day_and_user]
      properties:
        total: {$ref: "#/components/schemas/UsageTotals"}
        by_day: {type: array, items: {$ref: "#/components/schemas/UsageRow"}}
        by_user: {type: array, items: {$ref: "#/components/schemas/UsageRow"}}
        by_model: {type: array, items: {$ref: "#/components/schemas/UsageRow"}}
        by_day_and_user: {type: array, items: {$ref: "#/components/schemas/UsageRow"}}
    WorkspaceUsage:
      type: object
      required: [workspace_id, name, calls, failed_calls, input_tokens, output_tokens, cost]
      properties:
        workspace_id: {$ref: "common.yaml#/components/schemas/Id"}
        name: {type: string}
        calls: {type: integer}
        failed_calls: {type: integer}
        input_tokens: {type: integer}
        output_tokens: {type: integer}
        cost: {type: number}
    WorkspaceUsagePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/WorkspaceUsage"}}
        next_cursor: {type: [string, "null"]}
