components:
  pathItems:
    dify_retrieval:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: retrieveForDify
        tags: [Protocols]
        summary: Search as Dify's external knowledge base
        description: >-
          With neither `knowledge_id` nor `query`, it only checks the credential.
        x-action: RETRIEVAL_QUERY
        requestBody:
          required: false
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DifyQuery"}
              example: {"knowledge_id": "7b0c1d52-6f0e-4c0b-9d58-3f1f6d1a2b3c", "query": "How much paid leave do I get?", "retrieval_setting": {"top_k": 3, "score_threshold": 0}}
        responses:
          "200":
            description: The best passages first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DifyRecords"}
          "400": {$ref: "#/components/responses/DifyRefusal"}
          "401": {$ref: "#/components/responses/DifyRefusal"}
          "403": {$ref: "#/components/responses/DifyRefusal"}
          "404": {$ref: "#/components/responses/DifyRefusal"}
          "413": {$ref: "#/components/responses/DifyRefusal"}
          "422": {$ref: "#/components/responses/DifyRefusal"}
          "429": {$ref: "#/components/responses/DifyRefusal"}
          "503": {$ref: "#/components/responses/DifyRefusal"}

  responses:
    DifyRefusal:
      description: The usual error, with Dify's `error_code` and `error_msg` beside it.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/DifyRefusal"}

  schemas:
    DifyRefusal:
      type: object
      required: [error_code, error_msg, error]
      properties:
        error_code: {type: integer, description: "1001, 1002, 2001, or else the HTTP status."}
        error_msg: {type: string}
        error: {$ref: "common.yaml#/components/schemas/Error"}
    DifySetting:
      type: object
      additionalProperties: true
      properties:
        top_k: {type: [integer, "null"], minimum: 1, maximum: 100, description: The default is 10.}
        score_threshold: {type: [number, "null"], minimum: 0, maximum: 1}
    DifyCondition:
      type: object
      additionalProperties: true
      required: [name, comparison_operator]
      properties:
        name: {type: string, description: A key of the document's `metadata`.}
        comparison_operator:
          type: string
          enum: [contains, not contains, start with, end with, is, is not, in, not in, empty,
            not empty, "=", "≠", ">", "<", "≥", "≤", before, after]
        value: {description: "A string, a number, or a list for `in` and `not in`."}
    DifyConditions:
      type: object
      additionalProperties: false
      properties:
        logical_operator: {anyOf: [{type: string, enum: [and, or]}, {type: "null"}]}
        conditions: {type: [array, "null"], maxItems: 20, items: {$ref: "#/components/schemas/DifyCondition"}}
    DifyQuery:
      type: object
      additionalProperties: true
      properties:
        knowledge_id: {type: string, default: "", description: A project's id or the workspace's.}
        query: {type: string, maxLength: 16000, default: ""}
        retrieval_setting: {anyOf: [{$ref: "#/components/schemas/DifySetting"}, {type: "null"}]}
        metadata_condition: {anyOf: [{$ref: "#/components/schemas/DifyConditions"}, {type: "null"}]}
    DifyRecord:
      type: object
      required: [content, score, title, metadata]
      properties:
        content: {type: string}
        score: {type: number, minimum: 0, maximum: 1, description: From 0.5 a passage counts as evidence.}
        title: {type: string}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
    DifyRecords:
      type: object
      required: [records]
      properties:
        records: {type: array, items: {$ref: "#/components/schemas/DifyRecord"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
