components:
  pathItems:
    memory_candidates:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listMemoryCandidates
        tags: [Memory]
        summary: List the candidates that you proposed or may decide
        x-action: MEMORY_PROPOSE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: status, in: query, description: The default is `PENDING`., schema: {$ref: "#/components/schemas/CandidateStatus"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryCandidatePage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createMemoryCandidate
        tags: [Memory]
        summary: Propose a memory
        description: >-
          What looks like a secret gives 422 `SECRET_IN_MEMORY`, and what is there already 409
          `DUPLICATE_MEMORY`.
        x-action: MEMORY_PROPOSE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MemoryCandidateCreate"}
              example: {"content": "I work part time, on Mondays and Tuesdays."}
        responses:
          "201":
            description: The candidate.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryCandidate"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    memory_candidates_candidate_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: candidate_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getMemoryCandidate
        tags: [Memory]
        summary: Get a candidate
        x-action: MEMORY_PROPOSE
        responses:
          "200":
            description: The candidate.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryCandidate"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    memory_candidates_candidate_id_approve:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: candidate_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: approveMemoryCandidate
        tags: [Memory]
        summary: Approve a candidate
        description: >-
          You decide on your own scope, and a curator on wider ones.
        x-action: MEMORY_PROPOSE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
          - {name: supersede, in: query, description: "With `false`, the memory that it conflicts with stays too.", schema: {type: boolean, default: true}}
        responses:
          "200":
            description: The candidate, which is now a memory with the same id.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryCandidate"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "412": {$ref: "common.yaml#/components/responses/VersionMismatch"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "428": {$ref: "common.yaml#/components/responses/VersionRequired"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    memory_candidates_candidate_id_reject:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: candidate_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: rejectMemoryCandidate
        tags: [Memory]
        summary: Reject a candidate
        description: >-
          Its proposer may always withdraw it.
        x-action: MEMORY_PROPOSE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        responses:
          "200":
            description: The candidate, without its content.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryCandidate"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "412": {$ref: "common.yaml#/components/responses/VersionMismatch"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "428": {$ref: "common.yaml#/components/responses/VersionRequired"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    memories:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listMemories
        tags: [Memory]
        summary: List the memories that you may read
        x-action: MEMORY_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: scope, in: query, schema: {$ref: "#/components/schemas/MemoryScope"}}
          - {name: status, in: query, description: The default is `ACTIVE`., schema: {$ref: "#/components/schemas/MemoryStatus"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemoryPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    memories_memory_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: memory_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getMemory
        tags: [Memory]
        summary: Get a memory, with its earlier versions
        x-action: MEMORY_READ
        responses:
          "200":
            description: The memory.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Memory"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateMemory
        tags: [Memory]
        summary: Make a new version of a memory
        x-action: MEMORY_PROPOSE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MemoryUpdate"}
              example: {"content": "I work on Mondays only."}
        responses:
          "200":
            description: The memory.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Memory"}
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
        operationId: deleteMemory
        tags: [Memory]
        summary: Forget a memory
        description: >-
          Its versions go at once, and the answers that used it are erased.
        x-action: MEMORY_READ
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
    MemoryScope: {type: string, enum: [USER, PROJECT, WORKSPACE]}
    MemoryType: {type: string, enum: [FACT, PREFERENCE, DECISION]}
    MemoryStatus: {type: string, enum: [ACTIVE, EXPIRED, SUPERSEDED]}
    CandidateStatus: {type: string, enum: [PENDING, APPROVED, REJECTED]}
    MemoryText: {type: string, minLength: 1, maxLength: 2000, pattern: '\S'}
    MemoryCandidateCreate:
      type: object
      description: >-
        The defaults are `USER`, `FACT` and `INTERNAL`. The source must be a message of your own,
        and the class is raised to its conversation's.
      additionalProperties: false
      required: [content]
      properties:
        content: {$ref: "#/components/schemas/MemoryText"}
        scope: {anyOf: [{$ref: "#/components/schemas/MemoryScope"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        type: {anyOf: [{$ref: "#/components/schemas/MemoryType"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        source_message_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    MemoryUpdate:
      type: object
      description: >-
        The class can only rise. A null `expires_at` keeps the memory for ever.
      additionalProperties: false
      properties:
        content: {anyOf: [{$ref: "#/components/schemas/MemoryText"}, {type: "null"}]}
        type: {anyOf: [{$ref: "#/components/schemas/MemoryType"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    MemoryCandidate:
      type: object
      description: >-
        `supersedes_id` names a memory that says nearly the same, which approval would replace.
      required: [id, created_at, content, scope, project_id, principal_id, type, sensitivity,
        origin, source_message_id, supersedes_id, expires_at, status, memory_id, decidable]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        content: {type: string}
        scope: {$ref: "#/components/schemas/MemoryScope"}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        principal_id: {type: string, format: uuid, description: Who proposed it.}
        type: {$ref: "#/components/schemas/MemoryType"}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        origin: {type: string, enum: [USER, API, MODEL]}
        source_message_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        supersedes_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        status: {$ref: "#/components/schemas/CandidateStatus"}
        memory_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        decidable:
          type: boolean
          description: Whether you may approve or reject it now. Its proposer can reject it either way.
    MemoryCandidatePage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/MemoryCandidate"}}
        next_cursor: {type: [string, "null"]}
    MemoryVersion:
      type: object
      required: [version, content, replaced_at, replaced_by]
      properties:
        version: {type: integer}
        content: {type: string}
        replaced_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        replaced_by: {$ref: "common.yaml#/components/schemas/Id"}
    Memory:
      type: object
      required: [id, created_at, content, scope, project_id, principal_id, type, sensitivity,
        origin, source_message_id, supersedes_id, expires_at, status, version, editable]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        content: {type: string}
        scope: {$ref: "#/components/schemas/MemoryScope"}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        principal_id: {type: string, format: uuid, description: Who proposed it.}
        type: {$ref: "#/components/schemas/MemoryType"}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        origin: {type: string, enum: [USER, API, MODEL]}
        source_message_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        supersedes_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        expires_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        status: {$ref: "#/components/schemas/MemoryStatus"}
        version: {type: integer}
        earlier_versions: {type: array, items: {$ref: "#/components/schemas/MemoryVersion"}}
        editable:
          type: boolean
          description: Whether you may change and delete it. You can delete one of the scope `USER` either way.
    MemoryPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Memory"}}
        next_cursor: {type: [string, "null"]}
    UsedMemory:
      type: object
      required: [id, version, scope, content]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        version: {type: integer}
        scope: {$ref: "#/components/schemas/MemoryScope"}
        content: {type: string}
