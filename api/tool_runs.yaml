components:
  pathItems:
    tool_runs:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listToolRuns
        tags: [Tools]
        summary: List your tool runs
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: run_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolRunPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createToolRun
        tags: [Tools]
        summary: Call a tool
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ToolRunCreate"}
              example: {"tool": "search_knowledge", "input": {"query": "paid leave"}}
        responses:
          "202":
            description: It is queued, or awaits approval.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolRun"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    tool_runs_tool_run_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: tool_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getToolRun
        tags: [Tools]
        summary: Get one of your tool runs
        x-action: TOOL_USE
        responses:
          "200":
            description: The tool run.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolRun"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    tool_runs_tool_run_id_result:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: tool_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: postToolResult
        tags: [Tools]
        summary: Give the result of a call that your client carried out
        description: >-
          A call that is not `AWAITING_RESULT` gives 409 `NOT_AWAITING_RESULT`.
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ClientResult"}
              example: {"output": {"selected": "Q3 report"}}
        responses:
          "200":
            description: The call, which has ended.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ToolRun"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    approvals:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listApprovals
        tags: [Tools]
        summary: List the approvals that you asked for or may decide
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: status, in: query, schema: {$ref: "#/components/schemas/ApprovalStatus"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ApprovalPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    approvals_approval_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: approval_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getApproval
        tags: [Tools]
        summary: Get an approval
        x-action: TOOL_USE
        responses:
          "200":
            description: The approval.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Approval"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    approvals_approval_id_decisions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: approval_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: decideApproval
        tags: [Tools]
        summary: Approve or reject a call
        description: >-
          One that is no longer pending gives 409 `APPROVAL_ENDED`. A requester may always
          reject.
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ApprovalDecision"}
              example: {"decision": "APPROVE"}
        responses:
          "200":
            description: The approval.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Approval"}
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

    standing_approvals:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listStandingApprovals
        tags: [Tools]
        summary: List the approvals that you had remembered
        x-action: TOOL_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/StandingApprovalPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    standing_approvals_standing_approval_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: standing_approval_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: revokeStandingApproval
        tags: [Tools]
        summary: Revoke a remembered approval
        x-action: TOOL_USE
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
    ToolRunStatus:
      type: string
      description: "`UNKNOWN` means that the side effect may have happened. Such a call is never repeated."
      enum: [AWAITING_APPROVAL, QUEUED, RUNNING, AWAITING_RESULT, SUCCEEDED, FAILED, REJECTED, EXPIRED, UNKNOWN]
    ApprovalStatus: {type: string, enum: [PENDING, APPROVED, REJECTED, EXPIRED]}
    ToolRunCreate:
      type: object
      description: >-
        `sensitivity` is the class of the input. With `conversation_id`, the call is judged as if
        it were made in that conversation.
      additionalProperties: false
      required: [tool, input]
      properties:
        tool: {$ref: "tools.yaml#/components/schemas/ToolName"}
        input: {type: object, additionalProperties: true}
        conversation_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    ToolRun:
      type: object
      description: >-
        `input` and `output` are null once a document that they drew on is hidden or deleted.
      required: [id, created_at, status, tool, tool_id, tool_version, conversation_id, run_id,
        approval_id, input, output, error, finished_at]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        status: {$ref: "#/components/schemas/ToolRunStatus"}
        tool: {type: string}
        tool_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool_version: {type: integer}
        conversation_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        run_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        approval_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        input: {type: [object, "null"], additionalProperties: true}
        output: {description: Any JSON.}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        finished_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        redacted: {type: boolean}
    ToolRunPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/ToolRun"}}
        next_cursor: {type: [string, "null"]}
    ApprovalDecision:
      type: object
      description: >-
        `remember` approves later calls of this version of a `WRITE` tool, with any input.
      additionalProperties: false
      required: [decision]
      properties:
        decision: {type: string, enum: [APPROVE, REJECT]}
        reason: {type: [string, "null"], maxLength: 2000}
        remember: {anyOf: [{type: string, enum: [CONVERSATION, PROJECT]}, {type: "null"}]}
    Approval:
      type: object
      required: [id, created_at, status, approver, why, tool_run_id, requester_id, tool, tool_id,
        tool_version, risk, destination, input, sensitivity, expires_at, decided_by, decided_at,
        reason, decidable]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        status: {$ref: "#/components/schemas/ApprovalStatus"}
        approver: {type: string, enum: [REQUESTER, ADMIN]}
        why: {$ref: "common.yaml#/components/schemas/Notice"}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        requester_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool: {type: string}
        tool_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool_version: {type: integer}
        risk: {$ref: "tools.yaml#/components/schemas/ToolRisk"}
        destination: {type: [string, "null"], description: The host that the input goes to.}
        input: {type: [object, "null"], additionalProperties: true}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        expires_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        decided_by: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        decided_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        reason: {type: [string, "null"]}
        redacted: {type: boolean}
        decidable:
          type: boolean
          description: Whether you may approve or reject it now. Its requester can reject it either way.
    ApprovalPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Approval"}}
        next_cursor: {type: [string, "null"]}
    StandingApproval:
      type: object
      required: [id, created_at, tool, tool_id, tool_version, conversation_id, project_id]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        tool: {type: string}
        tool_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool_version: {type: integer}
        conversation_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
    StandingApprovalPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/StandingApproval"}}
        next_cursor: {type: [string, "null"]}
    ClientResult:
      type: object
      description: >-
        Either `output` or `error`. `sensitivity` is the output's class, if that is above the
        tool's `output_sensitivity`.
      additionalProperties: false
      properties:
        output: {description: Any JSON.}
        error: {type: [string, "null"], minLength: 1, maxLength: 2000}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    ResultRequired:
      type: object
      description: >-
        The client may now carry out the call, and post its result.
      required: [type, sequence, run_id, schema_version, tool_run_id, tool, input]
      properties:
        type: {type: string, const: tool.result_required}
        sequence: {type: integer}
        run_id: {$ref: "common.yaml#/components/schemas/Id"}
        schema_version: {type: integer}
        tool_run_id: {$ref: "common.yaml#/components/schemas/Id"}
        tool: {type: string}
        input: {type: [object, "null"], additionalProperties: true}
        redacted: {type: boolean}
