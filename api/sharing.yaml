components:
  pathItems:
    shared_conversations:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listSharedConversations
        tags: [Conversations]
        summary: List the shared conversations that you can open
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: project_id, in: query, description: The project that they are shared with., schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: Newest first, your own among them.
            content:
              application/json:
                schema: {$ref: "conversations.yaml#/components/schemas/ConversationPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_sharing:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getSharing
        tags: [Conversations]
        summary: See with whom your conversation is shared
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: The project, and what keeps people out.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Sharing"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      put:
        operationId: setSharing
        tags: [Conversations]
        summary: Share your conversation with a project, or stop
        description: >-
          Those of the project's members who may read all that has entered the conversation can
          then read, follow and fork it. Null stops that.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SharingUpdate"}
              example: {"project_id": null}
        responses:
          "200":
            description: The project, and what keeps people out.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Sharing"}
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
    SharingUpdate:
      type: object
      additionalProperties: false
      required: [project_id]
      properties:
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
    Sharing:
      type: object
      description: >-
        While there are `obstacles`, no one else can open the conversation. Their codes are
        `HAS_ATTACHMENTS`, `USED_PERSONAL_MEMORIES`, `SOURCE_DELETED` and `USED_TOOLS`.
      required: [project_id, obstacles]
      properties:
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        obstacles: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
