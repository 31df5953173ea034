components:
  pathItems:
    instance_users:
      get:
        operationId: listUsers
        tags: [Instance]
        summary: List all users
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: email, in: query, schema: {type: string}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/UserPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_users_user_id:
      parameters:
        - {name: user_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getUser
        tags: [Instance]
        summary: Get a user
        x-action: INSTANCE_MANAGE
        responses:
          "200":
            description: The user.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/User"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateUser
        tags: [Instance]
        summary: Suspend a user everywhere, or restore them
        description: >-
          Suspending ends their sessions and refuses their tokens.
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/UserUpdate"}
              example: {"status": "SUSPENDED"}
        responses:
          "200":
            description: The changed user.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/User"}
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

    instance_users_user_id_sign_in_links:
      parameters:
        - {name: user_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createSignInLink
        tags: [Instance]
        summary: Make a one-time sign-in link for a local account
        description: >-
          It lasts 15 minutes. It is mailed when a mail server is configured, and otherwise
          shown to you, once. Each of the user's workspaces gets an audit event.
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "201":
            description: The link.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SignInLink"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_workspaces:
      get:
        operationId: listAllWorkspaces
        tags: [Instance]
        summary: List the names of all workspaces
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/WorkspaceNamePage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    instance_workspaces_managed_workspace_id_quota:
      parameters:
        - {name: managed_workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getWorkspaceQuota
        tags: [Instance]
        summary: Get any workspace's quotas and use
        x-action: INSTANCE_MANAGE
        responses:
          "200":
            description: The quotas.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "members.yaml#/components/schemas/Quota"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      put:
        operationId: setWorkspaceQuota
        tags: [Instance]
        summary: Set a workspace's quotas
        x-action: INSTANCE_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/QuotaLimits"}
              example: {"storage_bytes": 10737418240, "monthly_tokens": 5000000}
        responses:
          "200":
            description: The quotas.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "members.yaml#/components/schemas/Quota"}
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

  schemas:
    UserUpdate:
      type: object
      additionalProperties: false
      required: [status]
      properties:
        status: {$ref: "common.yaml#/components/schemas/Status"}
    User:
      type: object
      required: [id, created_at, name, email, email_verified, local, status]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        name: {type: string}
        email: {type: [string, "null"]}
        email_verified: {type: boolean}
        local: {type: boolean, description: It can sign in without an identity provider.}
        status: {$ref: "common.yaml#/components/schemas/Status"}
    UserPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/User"}}
        next_cursor: {type: [string, "null"]}
    SignInLink:
      type: object
      required: [mailed]
      properties:
        mailed: {type: boolean}
        url: {type: string}
    WorkspaceName:
      type: object
      required: [id, created_at, name]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        name: {type: string}
    WorkspaceNamePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/WorkspaceName"}}
        next_cursor: {type: [string, "null"]}
    QuotaLimits:
      type: object
      description: >-
        Null stands for the instance's default.
      additionalProperties: false
      required: [storage_bytes, monthly_tokens]
      properties:
        storage_bytes: {type: [integer, "null"], minimum: 0, maximum: 9007199254740991}
        monthly_tokens: {type: [integer, "null"], minimum: 0, maximum: 9007199254740991}
