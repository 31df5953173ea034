components:
  pathItems:
    members:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listMembers
        tags: [Members]
        summary: List members
        description: >-
          API keys are members too. People who have access through a group alone are not listed.
        x-action: MEMBER_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/MemberPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: addMember
        tags: [Members]
        summary: Add a user to the workspace
        description: >-
          A membership overrides the user's group grants, so a suspended one shuts out someone
          whom a group would let in.
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MemberCreate"}
              example: {"principal_id": "0b0f7c1e-5d1c-4c56-9d0e-3f1a6f0f8a11", "role": "MEMBER"}
        responses:
          "201":
            description: The member.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Member"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    members_principal_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: principal_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getMember
        tags: [Members]
        summary: Get a member
        x-action: MEMBER_READ
        responses:
          "200":
            description: The member.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Member"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateMember
        tags: [Members]
        summary: Change or suspend a member
        description: >-
          Neither their old rights nor their new ones may exceed yours. The last active owner
          stays one, or 409 `LAST_OWNER`.
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MemberUpdate"}
              example: {"status": "SUSPENDED"}
        responses:
          "200":
            description: The changed member.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Member"}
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
        operationId: removeMember
        tags: [Members]
        summary: Remove a member
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Removed, from its projects too.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    group_grants:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listGroupGrants
        tags: [Members]
        summary: List the groups that have access
        x-action: MEMBER_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/GroupGrantPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: setGroupGrant
        tags: [Members]
        summary: Give a group a role, or change it
        description: >-
          Groups come from the identity provider. A group cannot be `OWNER`.
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/GroupGrantCreate"}
              example: {"group": "engineering", "role": "MEMBER"}
        responses:
          "201":
            description: The grant.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/GroupGrant"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    group_grants_group_grant_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: group_grant_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: removeGroupGrant
        tags: [Members]
        summary: Take away a group's access
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Removed.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    invitations:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listInvitations
        tags: [Members]
        summary: List invitations
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first, without links.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/InvitationPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createInvitation
        tags: [Members]
        summary: Invite someone by email address
        description: >-
          The link works once, for seven days, and only while you could still grant what it
          offers.
        x-action: MEMBER_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/InvitationCreate"}
              example: {"email": "new.colleague@example.com", "role": "MEMBER"}
        responses:
          "201":
            description: The invitation.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Invitation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    invitations_invitation_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: invitation_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: revokeInvitation
        tags: [Members]
        summary: Revoke an invitation
        x-action: MEMBER_MANAGE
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

    policy_explain:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: explainPolicy
        tags: [Members]
        summary: Tell whether and why a principal may do an action
        x-action: POLICY_EXPLAIN
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ExplainRequest"}
              example: {"principal_id": "0b0f7c1e-5d1c-4c56-9d0e-3f1a6f0f8a11", "action": "DOCUMENT_READ"}
        responses:
          "200":
            description: The decision.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Explanation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    quota:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getQuota
        tags: [Members]
        summary: Get the workspace's quotas and use
        x-action: QUOTA_READ
        responses:
          "200":
            description: The quotas.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Quota"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    MemberCreate:
      type: object
      description: >-
        `clearance` defaults to `INTERNAL`, or to your own if that is lower.
      additionalProperties: false
      required: [principal_id, role]
      properties:
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        status: {anyOf: [{$ref: "common.yaml#/components/schemas/Status"}, {type: "null"}]}
    MemberUpdate:
      type: object
      additionalProperties: false
      properties:
        role: {anyOf: [{$ref: "common.yaml#/components/schemas/Role"}, {type: "null"}]}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        status: {anyOf: [{$ref: "common.yaml#/components/schemas/Status"}, {type: "null"}]}
    Member:
      type: object
      description: >-
        `id` and `principal_id` are the same.
      required: [id, created_at, principal_id, kind, name, email, email_verified, role, clearance,
        status]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        kind: {$ref: "workspaces.yaml#/components/schemas/PrincipalKind"}
        name: {type: string}
        email: {type: [string, "null"]}
        email_verified: {type: boolean}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        status: {$ref: "common.yaml#/components/schemas/Status"}
    MemberPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Member"}}
        next_cursor: {type: [string, "null"]}
    GroupGrantCreate:
      type: object
      description: >-
        `clearance` defaults to `INTERNAL`, or to your own if that is lower.
      additionalProperties: false
      required: [group, role]
      properties:
        group: {$ref: "common.yaml#/components/schemas/Name"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    GroupGrant:
      type: object
      required: [id, created_at, group, role, clearance]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        group: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
    GroupGrantPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/GroupGrant"}}
        next_cursor: {type: [string, "null"]}
    InvitationCreate:
      type: object
      description: >-
        `clearance` defaults to `INTERNAL`, or to your own if that is lower.
      additionalProperties: false
      required: [email, role]
      properties:
        email: {$ref: "common.yaml#/components/schemas/Email"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    Invitation:
      type: object
      description: >-
        When no mail server is configured, `url` is shown once, for you to pass on.
      required: [id, created_at, email, role, clearance, invited_by, expires_at, accepted_at,
        mailed]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        email: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
        clearance: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        invited_by: {$ref: "common.yaml#/components/schemas/Id"}
        expires_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        accepted_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        mailed: {type: boolean}
        url: {type: string}
    InvitationPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Invitation"}}
        next_cursor: {type: [string, "null"]}
    ExplainRequest:
      type: object
      description: >-
        `resource_id` is a document, a project, a conversation or a trace. `groups` defaults to
        those of the principal's latest sign-in, or of a later token that named any.
      additionalProperties: false
      required: [principal_id, action]
      properties:
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        action: {type: string, maxLength: 100, description: An `x-action` or a row of the table of roles.}
        resource_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        groups: {type: [array, "null"], maxItems: 1000, items: {$ref: "common.yaml#/components/schemas/Name"}}
    Explanation:
      type: object
      description: >-
        `via_groups` names the groups that gave the role and clearance, if no membership did.
      required: [effect, reason, message, role, clearance, via_groups]
      properties:
        effect: {type: string, enum: [ALLOW, DENY, NEEDS_APPROVAL]}
        reason: {type: string}
        message: {type: string}
        role: {anyOf: [{$ref: "common.yaml#/components/schemas/Role"}, {type: "null"}]}
        clearance: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        via_groups: {type: array, items: {type: string}}
    Quota:
      type: object
      description: >-
        A null limit is no limit. Months are calendar months in UTC.
      required: [storage_bytes, monthly_tokens, storage_bytes_used, monthly_tokens_used]
      properties:
        storage_bytes: {type: [integer, "null"], minimum: 0, maximum: 9007199254740991}
        monthly_tokens: {type: [integer, "null"], minimum: 0, maximum: 9007199254740991}
        storage_bytes_used: {type: integer}
        monthly_tokens_used: {type: integer}
