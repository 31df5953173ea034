components:
  pathItems:
    saved_searches:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listSavedSearches
        tags: [Saved searches]
        summary: List your saved searches
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first, without `run` and `results`.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SavedSearchPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createSavedSearch
        tags: [Saved searches]
        summary: Search, answer, and keep both
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SavedSearchCreate"}
              example: {"text": "How much paid leave do I get?"}
        responses:
          "202":
            description: The saved search. Its run is under way.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SavedSearch"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    saved_searches_saved_search_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: saved_search_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getSavedSearch
        tags: [Saved searches]
        summary: Get a saved search
        x-action: CONVERSATION_USE
        responses:
          "200":
            description: With its latest results and answer.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SavedSearch"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteSavedSearch
        tags: [Saved searches]
        summary: Delete a saved search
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

    saved_searches_saved_search_id_runs:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: saved_search_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: runSavedSearch
        tags: [Saved searches]
        summary: Run a saved search again
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "202":
            description: Its new run is under way.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SavedSearch"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    saved_searches_saved_search_id_conversations:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: saved_search_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: continueSavedSearch
        tags: [Saved searches]
        summary: Continue a saved search as a conversation
        x-action: CONVERSATION_USE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "201":
            description: It starts with the question and the latest answer.
            content:
              application/json:
                schema: {$ref: "conversations.yaml#/components/schemas/Conversation"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    SavedSearchCreate:
      type: object
      description: With `web`, each run also calls `web_search`, whose results are in `web_run`.
      additionalProperties: false
      required: [text]
      properties:
        text: {$ref: "conversations.yaml#/components/schemas/Question"}
        title: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        filters: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/RetrievalFilters"}, {type: "null"}]}
        web: {anyOf: [{$ref: "tools.yaml#/components/schemas/DomainFilter"}, {type: "null"}]}
        overrides: {anyOf: [{$ref: "presets.yaml#/components/schemas/Overrides"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
    SavedSearch:
      type: object
      description: >-
        `results` are as they were when it ran, less those that you can no longer read.
      required: [id, created_at, title, text, filters]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        title: {type: [string, "null"]}
        text: {type: string}
        filters: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/RetrievalFilters"}, {type: "null"}]}
        run: {$ref: "conversations.yaml#/components/schemas/Run"}
        web_run: {$ref: "tool_runs.yaml#/components/schemas/ToolRun"}
        results: {type: array, items: {$ref: "retrieval.yaml#/components/schemas/Passage"}}
    SavedSearchPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/SavedSearch"}}
        next_cursor: {type: [string, "null"]}
