components:
  pathItems:
    me:
      get:
        operationId: getMe
        tags: [Workspaces]
        summary: Describe the caller
        responses:
          "200":
            description: The caller and its memberships.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Me"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    workspaces:
      get:
        operationId: listWorkspaces
        tags: [Workspaces]
        summary: List the workspaces that you belong to
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/WorkspacePage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createWorkspace
        tags: [Workspaces]
        summary: Create a workspace
        description: >-
          You become its `OWNER`, cleared for `RESTRICTED`. API keys cannot do this.
        x-action: WORKSPACE_CREATE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/WorkspaceCreate"}
              example: {"name": "Engineering"}
        responses:
          "201":
            description: The new workspace.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Workspace"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    workspaces_workspace_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getWorkspace
        tags: [Workspaces]
        summary: Get a workspace
        x-action: WORKSPACE_READ
        responses:
          "200":
            description: The workspace.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Workspace"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateWorkspace
        tags: [Workspaces]
        summary: Rename a workspace
        x-action: WORKSPACE_UPDATE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/WorkspaceCreate"}
              example: {"name": "Research"}
        responses:
          "200":
            description: The renamed workspace.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Workspace"}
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
        operationId: deleteWorkspace
        tags: [Workspaces]
        summary: Delete a workspace
        description: >-
          It is hidden at once and erased in the background. Its audit log is kept.
        x-action: WORKSPACE_DELETE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Deleted.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    api_keys:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listApiKeys
        tags: [Workspaces]
        summary: List API keys
        x-action: API_KEY_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first, without tokens.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ApiKeyPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createApiKey
        tags: [Workspaces]
        summary: Create an API key
        description: >-
          The key is a service principal of this workspace alone. Its role and clearance cannot
          exceed yours.
        x-action: API_KEY_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ApiKeyCreate"}
              example: {"name": "Nightly import", "role": "CURATOR", "clearance": "CONFIDENTIAL"}
        responses:
          "201":
            description: The key, with its token.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ApiKey"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    api_keys_api_key_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: api_key_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: revokeApiKey
        tags: [Workspaces]
        summary: Revoke an API key
        x-action: API_KEY_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Revoked.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    PrincipalKind: {type: string, enum: [ADMINISTRATOR, USER, SERVICE]}
    Membership:
      type: object
      required: [workspace_id, workspace_name, role, clearance, actions]
      properties:
        workspace_id: {$ref: "common.yaml#/components/schemas/Id"}
        workspace_name: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        actions: {type: array, items: {$ref: "common.yaml#/components/schemas/Action"}}
    Me:
      type: object
      description: >-
        `id` and `principal_id` are the same. `actions` are those allowed outside any workspace.
      required: [id, created_at, email, groups, warnings, principal_id, kind, name, memberships,
        actions]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        email: {type: [string, "null"]}
        groups: {type: array, items: {type: string}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        csrf_token: {type: string, description: Present when the caller is a session.}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        kind: {$ref: "#/components/schemas/PrincipalKind"}
        name: {type: string}
        memberships: {type: array, items: {$ref: "#/components/schemas/Membership"}}
        actions: {type: array, items: {$ref: "common.yaml#/components/schemas/Action"}}
    WorkspaceCreate:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
    Workspace:
      type: object
      description: >-
        `role`, `clearance` and `actions` are the caller's. A role in a project can allow less.
      required: [id, created_at, name, role, clearance, actions]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        name: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        actions: {type: array, items: {$ref: "common.yaml#/components/schemas/Action"}}
    WorkspacePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Workspace"}}
        next_cursor: {type: [string, "null"]}
    ApiKeyCreate:
      type: object
      description: >-
        `clearance` defaults to `INTERNAL`, or to your own if that is lower.
      additionalProperties: false
      required: [name, role]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    ApiKey:
      type: object
      description: >-
        `token` is shown once, in the first response to the creation. Only its hash is kept.
      required: [id, created_at, principal_id, name, role, clearance, expires_at]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        name: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        token: {type: string}
    ApiKeyPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/ApiKey"}}
        next_cursor: {type: [string, "null"]}
