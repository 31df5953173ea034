components:
  pathItems:
    messages_message_id_feedback:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: message_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: giveFeedback
        tags: [Conversations]
        summary: Rate an answer
        description: >-
          This shows the question, the answer and your comment to curators who are cleared for
          the conversation and may read all that the answer drew on.
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FeedbackCreate"}
              example: {"rating": "DOWN", "comment": "It has been 28 days since January."}
        responses:
          "201":
            description: It replaces your earlier feedback on the answer.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Feedback"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    feedback:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listFeedback
        tags: [Conversations]
        summary: List the feedback that you may see
        x-action: EVALUATION_RUN
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: rating, in: query, schema: {$ref: "#/components/schemas/Rating"}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/FeedbackPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    feedback_feedback_id_evaluation_cases:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: feedback_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createCaseFromFeedback
        tags: [Conversations]
        summary: Turn feedback into an evaluation case
        description: The case is private to you. It is a copy, so it outlives the conversation.
        x-action: EVALUATION_RUN
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CaseFromFeedback"}
              example: {"answers": ["28 days"]}
        responses:
          "201":
            description: The case, and the dataset that holds it.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/FeedbackCase"}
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
    Rating: {type: string, enum: [UP, DOWN]}
    FeedbackCreate:
      type: object
      additionalProperties: false
      required: [rating]
      properties:
        rating: {$ref: "#/components/schemas/Rating"}
        comment: {type: [string, "null"], maxLength: 4000}
    Feedback:
      type: object
      required: [id, created_at, message_id, principal_id, rating, comment, sensitivity, question,
        answer, citations]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        message_id: {$ref: "common.yaml#/components/schemas/Id"}
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        rating: {$ref: "#/components/schemas/Rating"}
        comment: {type: [string, "null"]}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        question: {type: string}
        answer: {type: string}
        citations: {type: array, items: {$ref: "conversations.yaml#/components/schemas/Citation"}}
    FeedbackPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Feedback"}}
        next_cursor: {type: [string, "null"]}
    CaseFromFeedback:
      type: object
      description: >-
        The case joins a dataset of yours, or starts one. Give a `query` if the question was a
        follow-up. For an answer rated `UP`, `relevant` defaults to the documents that it cited.
      additionalProperties: false
      properties:
        dataset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        query: {anyOf: [{$ref: "conversations.yaml#/components/schemas/Question"}, {type: "null"}]}
        answers: {type: [array, "null"], maxItems: 100, items: {type: string, minLength: 1, maxLength: 4000, pattern: '\S'}}
        relevant: {anyOf: [{type: object, additionalProperties: {type: integer, minimum: -1000, maximum: 1000}}, {type: "null"}]}
        answerable: {type: [boolean, "null"]}
    FeedbackCase:
      type: object
      required: [dataset_id, case]
      properties:
        dataset_id: {$ref: "common.yaml#/components/schemas/Id"}
        case: {$ref: "evaluations.yaml#/components/schemas/EvaluationCase"}
