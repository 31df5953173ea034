components:
  pathItems:
    webhooks:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listWebhooks
        tags: [Webhooks]
        summary: List webhooks
        x-action: WEBHOOK_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/WebhookPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createWebhook
        tags: [Webhooks]
        summary: Create a webhook
        x-action: WEBHOOK_MANAGE
        description: >-
          The URL gets a POST, signed as Standard Webhooks defines, when an ingestion job ends. It
          must be public, or allowed by the operator. A workspace can have 10 webhooks; one more
          gives `TOO_MANY_WEBHOOKS`.
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/WebhookCreate"}
              example: {"url": "https://hooks.example.com/citewell"}
        responses:
          "201":
            description: The new webhook, with its secret.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Webhook"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    webhooks_webhook_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: webhook_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getWebhook
        tags: [Webhooks]
        summary: Get a webhook
        x-action: WEBHOOK_MANAGE
        responses:
          "200":
            description: The webhook.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Webhook"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteWebhook
        tags: [Webhooks]
        summary: Delete a webhook, and stop its deliveries
        x-action: WEBHOOK_MANAGE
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

    webhooks_webhook_id_deliveries:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: webhook_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listWebhookDeliveries
        tags: [Webhooks]
        summary: List a webhook's deliveries
        x-action: WEBHOOK_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: status, in: query, schema: {$ref: "#/components/schemas/WebhookDeliveryStatus"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/WebhookDeliveryPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    WebhookEventType:
      type: string
      enum: [ingestion_job.succeeded, ingestion_job.failed]
    WebhookCreate:
      type: object
      description: >-
        `event_types` defaults to all that there are now.
      additionalProperties: false
      required: [url]
      properties:
        url: {type: string, minLength: 1, maxLength: 2000}
        event_types:
          type: [array, "null"]
          minItems: 1
          maxItems: 20
          items: {$ref: "#/components/schemas/WebhookEventType"}
    Webhook:
      type: object
      description: >-
        `secret` is shown once, in the first response to the creation. A webhook is `DISABLED` once
        its endpoint has answered 410.
      required: [id, created_at, url, event_types, status]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        url: {type: string}
        event_types: {type: array, items: {$ref: "#/components/schemas/WebhookEventType"}}
        status: {type: string, enum: [ACTIVE, DISABLED]}
        secret: {type: string}
    WebhookPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Webhook"}}
        next_cursor: {type: [string, "null"]}
    WebhookEventData:
      type: object
      required: [workspace_id, job_id, document_id, version_id, status, error_code]
      properties:
        workspace_id: {$ref: "common.yaml#/components/schemas/Id"}
        job_id: {$ref: "common.yaml#/components/schemas/Id"}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {type: string, enum: [SUCCEEDED, FAILED]}
        error_code: {type: [string, "null"]}
    WebhookDeliveryStatus:
      type: string
      enum: [PENDING, SUCCEEDED, FAILED]
    WebhookDelivery:
      type: object
      description: >-
        `id` is the `webhook-id` header of every attempt. `http_status` and `error` are those of
        the last attempt.
      required:
        [id, created_at, webhook_id, event_type, data, status, attempts, last_attempt_at,
         http_status, error]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        webhook_id: {$ref: "common.yaml#/components/schemas/Id"}
        event_type: {$ref: "#/components/schemas/WebhookEventType"}
        data: {$ref: "#/components/schemas/WebhookEventData"}
        status: {$ref: "#/components/schemas/WebhookDeliveryStatus"}
        attempts: {type: integer}
        last_attempt_at:
          anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]
        http_status: {type: [integer, "null"]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
    WebhookDeliveryPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/WebhookDelivery"}}
        next_cursor: {type: [string, "null"]}
