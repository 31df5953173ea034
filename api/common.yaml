components:
  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: Repeating a request with its key repeats no effect, and returns the same resource.
      schema: {type: string, minLength: 1, maxLength: 255}
    RequiredIdempotencyKey:
      name: Idempotency-Key
      in: header
      required: true
      description: Repeating a request with its key repeats no effect, and returns the same resource.
      schema: {type: string, minLength: 1, maxLength: 255}
    IfMatch:
      name: If-Match
      in: header
      required: true
      description: The `ETag` that you last read, or `*` to overwrite whatever is there.
      schema: {type: string}
      example: "*"
    Limit:
      name: limit
      in: query
      schema: {type: integer, minimum: 1, maximum: 200, default: 50}
    Cursor:
      name: cursor
      in: query
      description: The `next_cursor` of the page before.
      schema: {type: string}

  headers:
    ETag:
      description: Send this as `If-Match` to change the resource.
      required: true
      schema: {type: string}

  responses:
    BadRequest:
      description: "`IDEMPOTENCY_KEY_REQUIRED`, or `BAD_REQUEST` for a body that broke off."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    Unauthenticated:
      description: "`UNAUTHENTICATED`: the credential is missing, wrong, expired or revoked."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    Forbidden:
      description: "`FORBIDDEN`: you can see the resource but may not do this. Or `QUOTA_EXCEEDED`."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    NotFound:
      description: "`NOT_FOUND`: missing, hidden and foreign resources alike."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    Conflict:
      description: "`IDEMPOTENCY_CONFLICT`, or a code that names the state in the way."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    VersionMismatch:
      description: "`VERSION_MISMATCH`: the resource changed since you read it."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    TooLarge:
      description: "`TOO_LARGE`: `details.limit_bytes` gives the limit."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    ValidationFailed:
      description: "`VALIDATION_FAILED`: `details.fields` names each problem."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    VersionRequired:
      description: "`VERSION_REQUIRED`: send `If-Match`."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    RateLimited:
      description: "`RATE_LIMITED`: wait for `Retry-After` seconds."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}
    Unavailable:
      description: "A dependency is down. Try again after `Retry-After` seconds."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ErrorEnvelope"}

  schemas:
    Id: {type: string, format: uuid}
    Timestamp: {type: string, format: date-time}
    Name: {type: string, minLength: 1, maxLength: 200, pattern: '\S'}
    Metadata:
      type: object
      description: Any JSON of your own, up to 16 KiB.
      additionalProperties: true
    Email: {type: string, maxLength: 254, pattern: '^[^@\s<>,;"]+@[^@\s<>,;"]+$'}
    Status: {type: string, enum: [ACTIVE, SUSPENDED]}
    Role:
      type: string
      enum: [OWNER, ADMIN, CURATOR, MEMBER, VIEWER, AUDITOR]
    Action:
      type: string
      description: A permission, as an operation's `x-action` names it.
      enum: [WORKSPACE_READ, WORKSPACE_UPDATE, WORKSPACE_DELETE, MEMBER_READ, MEMBER_MANAGE,
        API_KEY_MANAGE, PROJECT_READ, PROJECT_WRITE, PROJECT_MANAGE, DOCUMENT_READ, DOCUMENT_WRITE,
        DOCUMENT_DELETE, DOCUMENT_MANAGE, RETRIEVAL_QUERY, RETRIEVAL_DEBUG, CONVERSATION_USE,
        PROVIDER_CALL, PROVIDER_MANAGE, PRESET_MANAGE, MEMORY_READ, MEMORY_PROPOSE, MEMORY_MANAGE,
        TOOL_USE, TOOL_APPROVE, TOOL_MANAGE, WEBHOOK_MANAGE, RETRIEVAL_MANAGE, EVALUATION_RUN,
        EVALUATION_READ, POLICY_EXPLAIN, QUOTA_READ, AUDIT_READ, SIGN_IN, ACCOUNT_MANAGE,
        WORKSPACE_CREATE, INSTANCE_MANAGE]
    Sensitivity:
      type: string
      description: Data classes and clearances, rising.
      enum: [PUBLIC, INTERNAL, CONFIDENTIAL, RESTRICTED]
    Notice:
      type: object
      description: A warning, or the cause of a failure in the background.
      required: [code, message]
      properties:
        code: {type: string}
        message: {type: string}
    FieldProblem:
      type: object
      required: [field, message]
      properties:
        field: {type: string}
        message: {type: string}
    ErrorDetails:
      type: object
      description: Which of these are present depends on the code.
      properties:
        fields: {type: array, items: {$ref: "#/components/schemas/FieldProblem"}}
        reason: {type: string, description: The policy's stable reason for `FORBIDDEN`.}
        limit_bytes: {type: integer}
        document_id: {$ref: "#/components/schemas/Id"}
        run_id: {$ref: "#/components/schemas/Id"}
        status: {type: string}
    Error:
      type: object
      required: [code, message, request_id, details]
      properties:
        code: {type: string}
        message: {type: string}
        request_id: {type: string}
        details: {$ref: "#/components/schemas/ErrorDetails"}
    ErrorEnvelope:
      type: object
      required: [error]
      properties:
        error: {$ref: "#/components/schemas/Error"}
