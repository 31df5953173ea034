components:
  pathItems:
    tools:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listTools
        tags: [Tools]
        summary: List tools
        x-action: TOOL_USE
        responses:
          "200":
            description: All of them for admins, and otherwise those that you may call.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolList"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createTool
        tags: [Tools]
        summary: Register a tool
        description: >-
          An MCP tool's description and schema are fetched in the background. It stays off until
          you have read them and enabled it. A `CLIENT` tool has no address: its caller runs it.
          A `CODE` tool runs on the operator's host. It must be `CONSEQUENTIAL`, and starts off.
        x-action: TOOL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ToolCreate"}
              example: {"name": "create_ticket", "description": "Opens a support ticket.", "kind": "HTTP", "risk": "WRITE", "input_schema": {"type": "object", "properties": {"title": {"type": "string"}}, "required": ["title"]}, "http": {"method": "POST", "url": "https://tickets.example.com/api"}}
        responses:
          "201":
            description: The tool.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Tool"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    tools_tool_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: tool_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getTool
        tags: [Tools]
        summary: Get a tool
        x-action: TOOL_USE
        responses:
          "200":
            description: The tool.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Tool"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateTool
        tags: [Tools]
        summary: Change, enable or disable a tool
        description: >-
          Any change but `enabled` makes a new version, which earlier approvals do not cover. A
          new address drops the credentials and the trust, unless you send them again.
        x-action: TOOL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ToolUpdate"}
              example: {"trusted": true}
        responses:
          "200":
            description: The tool.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Tool"}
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
        operationId: deleteTool
        tags: [Tools]
        summary: Remove a tool
        x-action: TOOL_MANAGE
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

    tools_tool_id_versions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: tool_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listToolVersions
        tags: [Tools]
        summary: List a tool's versions
        x-action: TOOL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    tool_settings:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getToolSettings
        tags: [Tools]
        summary: Get the workspace's rule on approvers
        x-action: TOOL_USE
        responses:
          "200":
            description: The settings.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolSettings"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      put:
        operationId: setToolSettings
        tags: [Tools]
        summary: Set the workspace's rule on approvers
        x-action: TOOL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ToolSettings"}
              example: {"second_person": true}
        responses:
          "200":
            description: The settings.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolSettings"}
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
    ToolName: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
    ToolRisk: {type: string, enum: [READ, WRITE, CONSEQUENTIAL]}
    ToolAddress: {type: string, minLength: 1, maxLength: 2000}
    Domain: {type: string, pattern: '^[^\s/:@*]{1,253}$'}
    HttpTarget:
      type: object
      description: >-
        GET and DELETE send the input as query parameters, and the others as a JSON body.
      additionalProperties: false
      required: [method, url]
      properties:
        method: {type: string, enum: [GET, POST, PUT, PATCH, DELETE]}
        url: {$ref: "#/components/schemas/ToolAddress"}
    McpTarget:
      type: object
      description: >-
        `tool` is its name on the server, if that differs.
      additionalProperties: false
      required: [url]
      properties:
        url: {$ref: "#/components/schemas/ToolAddress"}
        tool: {type: [string, "null"], minLength: 1, maxLength: 200}
    WebTarget:
      type: object
      description: >-
        For `web_search` and `fetch_url`. The first needs an `engine`, and SearXNG its `url`.
      additionalProperties: false
      properties:
        engine: {anyOf: [{type: string, enum: [SEARXNG, EXA]}, {type: "null"}]}
        url: {anyOf: [{$ref: "#/components/schemas/ToolAddress"}, {type: "null"}]}
        include_domains: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Domain"}, default: []}
        exclude_domains: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Domain"}, default: []}
    ToolCode:
      type: object
      description: >-
        Its first argument is the path of a file with the input as JSON. What it prints comes back
        as `stdout`.
      additionalProperties: false
      required: [language, source]
      properties:
        language: {type: string, enum: [PYTHON, JAVASCRIPT, SHELL]}
        source: {type: string, minLength: 1, maxLength: 100000}
    RemoteTarget:
      type: object
      description: >-
        For a tool that runs on the operator's host. `host` is the one that it was last enabled
        for, and `obstacle` says why it cannot be enabled now.
      required: [host, obstacle]
      properties:
        host: {type: [string, "null"]}
        obstacle: {type: [string, "null"]}
    DomainFilter:
      type: object
      additionalProperties: false
      properties:
        include_domains: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Domain"}, default: []}
        exclude_domains: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Domain"}, default: []}
    ToolCreate:
      type: object
      description: >-
        `max_sensitivity` is the highest class that it may be sent, and `output_sensitivity` the
        class of what it returns. Both default to `INTERNAL`, and `roles` to members and above. A
        `trusted` destination may be sent data without approval after documents have entered a
        conversation.
      additionalProperties: false
      required: [name, kind, risk]
      properties:
        name: {$ref: "#/components/schemas/ToolName"}
        kind: {type: string, enum: [HTTP, MCP, CLIENT, CODE]}
        risk: {$ref: "#/components/schemas/ToolRisk"}
        description: {type: [string, "null"], maxLength: 4000}
        input_schema: {type: [object, "null"], additionalProperties: true}
        max_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        output_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        roles: {type: [array, "null"], maxItems: 6, items: {$ref: "common.yaml#/components/schemas/Role"}}
        trusted: {type: [boolean, "null"]}
        enabled: {type: [boolean, "null"]}
        credentials:
          type: [object, "null"]
          description: Headers. They are encrypted, and never returned.
          maxProperties: 10
          additionalProperties: {type: string, minLength: 1, maxLength: 4096, pattern: '^[!-~]([ -~]*[!-~])?$'}
        http: {anyOf: [{$ref: "#/components/schemas/HttpTarget"}, {type: "null"}]}
        mcp: {anyOf: [{$ref: "#/components/schemas/McpTarget"}, {type: "null"}]}
        code: {anyOf: [{$ref: "#/components/schemas/ToolCode"}, {type: "null"}]}
    ToolUpdate:
      type: object
      additionalProperties: false
      properties:
        risk: {anyOf: [{$ref: "#/components/schemas/ToolRisk"}, {type: "null"}]}
        description: {type: [string, "null"], maxLength: 4000}
        input_schema: {type: [object, "null"], additionalProperties: true}
        max_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        output_sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        roles: {type: [array, "null"], maxItems: 6, items: {$ref: "common.yaml#/components/schemas/Role"}}
        trusted: {type: [boolean, "null"]}
        enabled: {type: [boolean, "null"]}
        credentials:
          type: [object, "null"]
          description: Headers. They are encrypted, and never returned.
          maxProperties: 10
          additionalProperties: {type: string, minLength: 1, maxLength: 4096, pattern: '^[!-~]([ -~]*[!-~])?$'}
        http: {anyOf: [{$ref: "#/components/schemas/HttpTarget"}, {type: "null"}]}
        web: {anyOf: [{$ref: "#/components/schemas/WebTarget"}, {type: "null"}]}
        code: {anyOf: [{$ref: "#/components/schemas/ToolCode"}, {type: "null"}]}
    Tool:
      type: object
      description: >-
        Only admins get the fields from `has_credentials` on. `error` says why a tool went off.
      required: [id, created_at, name, kind, version, enabled, description, input_schema, risk,
        max_sensitivity, output_sensitivity, roles, reaches_outside, trusted]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        name: {type: string}
        kind: {type: string, enum: [BUILT_IN, HTTP, MCP, CLIENT, CODE]}
        version: {type: integer}
        enabled: {type: boolean}
        description: {type: string}
        input_schema: {type: [object, "null"], additionalProperties: true}
        risk: {$ref: "#/components/schemas/ToolRisk"}
        max_sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        output_sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        roles: {type: array, items: {$ref: "common.yaml#/components/schemas/Role"}}
        reaches_outside: {type: boolean}
        trusted: {type: boolean}
        has_credentials: {type: boolean}
        http: {$ref: "#/components/schemas/HttpTarget"}
        mcp: {$ref: "#/components/schemas/McpTarget"}
        web: {$ref: "#/components/schemas/WebTarget"}
        code: {$ref: "#/components/schemas/ToolCode"}
        remote: {$ref: "#/components/schemas/RemoteTarget"}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
    ToolPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Tool"}}
        next_cursor: {type: [string, "null"]}
    ToolList:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Tool"}}
        next_cursor: {type: "null"}
    ToolSettings:
      type: object
      description: >-
        With `second_person`, no admin approves a consequential call of their own.
      additionalProperties: false
      required: [second_person]
      properties:
        second_person: {type: boolean}
