components:
  pathItems:
    projects:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listProjects
        tags: [Projects]
        summary: List projects
        x-action: PROJECT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: archived, in: query, schema: {type: boolean}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProjectPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createProject
        tags: [Projects]
        summary: Create a project
        description: >-
          You become its first member.
        x-action: PROJECT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProjectCreate"}
              example: {"name": "Payroll", "visibility": "MEMBERS"}
        responses:
          "201":
            description: The new project.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Project"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    projects_project_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getProject
        tags: [Projects]
        summary: Get a project
        x-action: PROJECT_READ
        responses:
          "200":
            description: The project.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Project"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateProject
        tags: [Projects]
        summary: Rename, archive or open a project
        description: >-
          An archived project can be searched, but takes no new content. Changing `visibility`
          takes `PROJECT_MANAGE`.
        x-action: PROJECT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProjectUpdate"}
              example: {"archived": true}
        responses:
          "200":
            description: The changed project.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Project"}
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

    projects_project_id_members:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listProjectMembers
        tags: [Projects]
        summary: List a project's members
        x-action: PROJECT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProjectMemberPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: addProjectMember
        tags: [Projects]
        summary: Add a member to a project, or change their role in it
        description: >-
          A project role can narrow what the workspace role allows in this project. It never
          widens it, and cannot be `AUDITOR`.
        x-action: PROJECT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProjectMemberCreate"}
              example: {"principal_id": "0b0f7c1e-5d1c-4c56-9d0e-3f1a6f0f8a11", "role": "MEMBER"}
        responses:
          "201":
            description: The membership.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProjectMember"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    projects_project_id_members_principal_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: principal_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: removeProjectMember
        tags: [Projects]
        summary: Remove a member from a project
        x-action: PROJECT_MANAGE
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

    projects_project_id_groups:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listProjectGroups
        tags: [Projects]
        summary: List a project's groups
        x-action: PROJECT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProjectGroupPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: addProjectGroup
        tags: [Projects]
        summary: Add a group to a project, or change its role in it
        description: >-
          Its members still need access to the workspace.
        x-action: PROJECT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ProjectGroupCreate"}
              example: {"group": "payroll", "role": "MEMBER"}
        responses:
          "201":
            description: The grant.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/ProjectGroup"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    projects_project_id_groups_project_group_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: project_group_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: removeProjectGroup
        tags: [Projects]
        summary: Remove a group from a project
        x-action: PROJECT_MANAGE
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

  schemas:
    ProjectGroupCreate:
      type: object
      additionalProperties: false
      required: [group, role]
      properties:
        group: {$ref: "common.yaml#/components/schemas/Name"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
    ProjectGroup:
      type: object
      required: [id, created_at, project_id, group, role]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        project_id: {$ref: "common.yaml#/components/schemas/Id"}
        group: {type: string}
        role: {$ref: "common.yaml#/components/schemas/Role"}
    ProjectGroupPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/ProjectGroup"}}
        next_cursor: {type: [string, "null"]}
    ProjectUpdate:
      type: object
      additionalProperties: false
      properties:
        name: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        visibility: {anyOf: [{$ref: "#/components/schemas/Visibility"}, {type: "null"}]}
        archived: {type: [boolean, "null"]}
    Visibility:
      type: string
      description: Who may read the project's documents, the whole workspace or its own members.
      enum: [WORKSPACE, MEMBERS]
    ProjectCreate:
      type: object
      description: >-
        `visibility` defaults to `WORKSPACE`.
      additionalProperties: false
      required: [name]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
        visibility: {anyOf: [{$ref: "#/components/schemas/Visibility"}, {type: "null"}]}
    Project:
      type: object
      required: [id, created_at, name, visibility, archived]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        name: {type: string}
        visibility: {$ref: "#/components/schemas/Visibility"}
        archived: {type: boolean}
    ProjectPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Project"}}
        next_cursor: {type: [string, "null"]}
    ProjectMemberCreate:
      type: object
      additionalProperties: false
      required: [principal_id, role]
      properties:
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
    ProjectMember:
      type: object
      required: [id, created_at, project_id, principal_id, role]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        project_id: {$ref: "common.yaml#/components/schemas/Id"}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        role: {$ref: "common.yaml#/components/schemas/Role"}
    ProjectMemberPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/ProjectMember"}}
        next_cursor: {type: [string, "null"]}
