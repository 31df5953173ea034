components:
  pathItems:
    retrieval_query:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: queryRetrieval
        tags: [Retrieval]
        summary: Search the passages that you may read
        x-action: RETRIEVAL_QUERY
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RetrievalQuery"}
              example: {"text": "How much paid leave do I get?", "limit": 5}
        responses:
          "200":
            description: The best passages first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/RetrievalResult"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    retrieval_traces_trace_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: trace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getTrace
        tags: [Retrieval]
        summary: Get the trace of one of your searches
        x-action: RETRIEVAL_QUERY
        responses:
          "200":
            description: The trace, less what you can no longer read.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Trace"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    retrieval_traces_trace_id_passages:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: trace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listTracePassages
        tags: [Retrieval]
        summary: Get the passages of a trace's final ranking
        x-action: RETRIEVAL_QUERY
        responses:
          "200":
            description: The best first, less what you can no longer read.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/TracePassages"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    retrieval_settings:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getRetrievalSettings
        tags: [Retrieval]
        summary: Get the workspace's retrieval settings
        x-action: RETRIEVAL_QUERY
        responses:
          "200":
            description: The current version.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/RetrievalSettings"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateRetrievalSettings
        tags: [Retrieval]
        summary: Make a new version of the retrieval settings
        description: >-
          It acts on the next search. Fields left out stay as they are. Turning `multilingual` on
          adds vectors to the index, which is `REINDEXING` until search across languages works.
        x-action: RETRIEVAL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RetrievalSettingsUpdate"}
              example: {"semantic_weight": 0.6}
        responses:
          "200":
            description: The new version.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/RetrievalSettings"}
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

    retrieval_settings_versions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listRetrievalSettings
        tags: [Retrieval]
        summary: List the versions of the retrieval settings
        x-action: RETRIEVAL_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/RetrievalSettingsVersionPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    RetrievalSettingsUpdate:
      type: object
      additionalProperties: false
      properties:
        semantic_weight: {type: [number, "null"], minimum: 0, maximum: 1}
        graph_breadth: {type: integer, minimum: 100, maximum: 1000}
        remove_duplicates: {type: boolean}
        rerank: {type: boolean}
        rerank_depth: {type: integer, minimum: 2, maximum: 100}
        multilingual: {type: boolean}
    RetrievalSettings:
      type: object
      description: >-
        Version 0 is the defaults. A null `semantic_weight` is chosen for each query. `rerank` says
        whether a reranker that the operator has set up reorders every search. `multilingual`
        searches by meaning across languages.
      required: [version, semantic_weight, graph_breadth, remove_duplicates, rerank, rerank_depth]
      properties:
        version: {type: integer}
        semantic_weight: {type: [number, "null"], minimum: 0, maximum: 1}
        graph_breadth: {type: integer, minimum: 100, maximum: 1000}
        remove_duplicates: {type: boolean}
        rerank: {type: boolean}
        rerank_depth: {type: integer, minimum: 2, maximum: 100}
        multilingual: {type: boolean}
    RetrievalSettingsVersion:
      type: object
      required: [id, created_at, created_by, version, semantic_weight, graph_breadth,
        remove_duplicates, rerank, rerank_depth]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        created_by: {$ref: "common.yaml#/components/schemas/Id"}
        version: {type: integer}
        semantic_weight: {type: [number, "null"], minimum: 0, maximum: 1}
        graph_breadth: {type: integer, minimum: 100, maximum: 1000}
        remove_duplicates: {type: boolean}
        rerank: {type: boolean}
        rerank_depth: {type: integer, minimum: 2, maximum: 100}
        multilingual: {type: boolean}
    RetrievalSettingsVersionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/RetrievalSettingsVersion"}}
        next_cursor: {type: [string, "null"]}
    Strategy: {type: string, enum: [HYBRID, KEYWORD, SEMANTIC]}
    Mode: {type: string, enum: [CURRENT, HISTORY]}
    RetrievalFilters:
      type: object
      description: >-
        A document must pass every filter. An empty list matches nothing. `metadata` matches
        documents whose metadata contains it.
      additionalProperties: false
      properties:
        project_ids: {type: [array, "null"], maxItems: 1000, items: {$ref: "common.yaml#/components/schemas/Id"}}
        document_ids: {type: [array, "null"], maxItems: 1000, items: {$ref: "common.yaml#/components/schemas/Id"}}
        sources: {type: [array, "null"], maxItems: 1000, items: {type: string}}
        created_after: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        created_before: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
        folder: {type: [string, "null"], maxLength: 1024, description: Documents in this folder and its subfolders.}
    RetrievalQuery:
      type: object
      description: >-
        The defaults are `HYBRID` and `CURRENT`. `HISTORY` searches every version; `as_of`
        searches those that were current at that time.
      additionalProperties: false
      required: [text]
      properties:
        text: {type: string, minLength: 1, maxLength: 16000, pattern: '\S'}
        limit: {type: integer, minimum: 1, maximum: 100, default: 10}
        max_tokens: {type: [integer, "null"], minimum: 1, description: A budget for the results' text.}
        strategy: {anyOf: [{$ref: "#/components/schemas/Strategy"}, {type: "null"}]}
        mode: {anyOf: [{$ref: "#/components/schemas/Mode"}, {type: "null"}]}
        as_of: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
        filters: {anyOf: [{$ref: "#/components/schemas/RetrievalFilters"}, {type: "null"}]}
        rerank:
          type: [boolean, "null"]
          description: >-
            Asks for a reranker, or declines it. If left out, one is used only if the operator has
            set one up and the workspace's settings allow it.
        debug: {type: boolean, default: false, description: Return the trace too. Needs a curator.}
    Locator:
      type: object
      description: >-
        `start` and `end` count code points in the version's extracted text.
      required: [start, end]
      properties:
        start: {type: integer}
        end: {type: integer}
        page: {type: [integer, "null"], minimum: 1}
        heading_path: {type: array, items: {type: string}}
        sheet: {type: [string, "null"]}
    Passage:
      type: object
      description: >-
        `text` is exactly the slice that `locator` names. `context` holds the title and headings
        that were indexed with it.
      required: [chunk_id, document_id, version_id, external_id, title, filename, text, context,
        score, locator]
      properties:
        chunk_id: {$ref: "common.yaml#/components/schemas/Id"}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        external_id: {type: [string, "null"]}
        title: {type: [string, "null"]}
        filename: {type: [string, "null"]}
        text: {type: string}
        context: {type: string}
        score: {type: number}
        locator: {$ref: "#/components/schemas/Locator"}
    RetrievalResult:
      type: object
      required: [trace_id, results, warnings]
      properties:
        trace_id: {$ref: "common.yaml#/components/schemas/Id"}
        results: {type: array, items: {$ref: "#/components/schemas/Passage"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        searched_for:
          type: string
          description: Present if a misspelling was corrected, or an acronym spelt out.
        trace: {$ref: "#/components/schemas/Trace"}
    TracePassages:
      type: object
      required: [items]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Passage"}}
    TraceCandidate:
      type: object
      required: [chunk_id, document_id, score]
      properties:
        chunk_id: {$ref: "common.yaml#/components/schemas/Id"}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        score: {type: number}
    TraceStage:
      type: object
      required: [name, duration_ms, candidates]
      properties:
        name: {type: string}
        duration_ms: {type: number}
        candidates: {type: array, items: {$ref: "#/components/schemas/TraceCandidate"}}
    Trace:
      type: object
      required: [id, created_at, text, strategy, embedding_model, semantic_weight,
        settings_version, reranker, stages, warnings]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        text: {type: string}
        strategy: {$ref: "#/components/schemas/Strategy"}
        embedding_model: {type: [string, "null"]}
        semantic_weight: {type: number}
        settings_version: {type: integer}
        reranker: {type: [string, "null"]}
        stages: {type: array, items: {$ref: "#/components/schemas/TraceStage"}}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
