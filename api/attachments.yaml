components:
  pathItems:
    conversations_conversation_id_attachments:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listAttachments
        tags: [Conversations]
        summary: List a conversation's attachments
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/AttachmentPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createAttachment
        tags: [Conversations]
        summary: Upload a file to send with a message
        description: >-
          A PNG, JPEG, WebP or GIF of up to 10 MiB and 50 megapixels is an image. Anything else,
          of up to 32 MiB, is read as a document. A conversation holds up to 64. Each is a
          document that only you can read, and that no list or search shows.
        x-action: CONVERSATION_USE
        x-max-body-bytes: 33816576
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            multipart/form-data:
              schema: {$ref: "#/components/schemas/AttachmentForm"}
        responses:
          "201":
            description: The attachment. Send its id in `attachment_ids`.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Attachment"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    conversations_conversation_id_attachments_attachment_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: conversation_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: attachment_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: deleteAttachment
        tags: [Conversations]
        summary: Delete an attachment
        description: >-
          It goes from forks too, and the answers that drew on it are erased.
        x-action: CONVERSATION_USE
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
    AttachmentForm:
      type: object
      description: >-
        The class defaults to `INTERNAL`.
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string, format: binary}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    Attachment:
      type: object
      required: [id, created_at, kind, filename, content_type, size_bytes, sensitivity, status,
        error]
      properties:
        id: {type: string, format: uuid, description: Also its `document_id`.}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        kind: {type: string, enum: [IMAGE, DOCUMENT]}
        filename: {type: [string, "null"]}
        content_type: {type: [string, "null"]}
        size_bytes: {type: integer}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        status: {type: string, enum: [INGESTING, READY, FAILED]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
    AttachmentPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Attachment"}}
        next_cursor: {type: [string, "null"]}
