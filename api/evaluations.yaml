components:
  pathItems:
    evaluation_datasets:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listEvaluationDatasets
        tags: [Evaluations]
        summary: List evaluation datasets
        x-action: EVALUATION_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationDatasetPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createEvaluationDataset
        tags: [Evaluations]
        summary: Store cases, to run them many times
        x-action: EVALUATION_RUN
        x-max-body-bytes: 33554432
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EvaluationDatasetCreate"}
              example:
                name: Handbook questions
                cases:
                  - {id: leave, query: "How much paid leave do I get?", relevant: {handbook: 1}, answers: [25 days]}
        responses:
          "201":
            description: The dataset. It never changes.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationDataset"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    evaluation_datasets_dataset_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: dataset_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getEvaluationDataset
        tags: [Evaluations]
        summary: Get an evaluation dataset
        x-action: EVALUATION_READ
        responses:
          "200":
            description: The dataset, with its cases if you stored it.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationDataset"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteEvaluationDataset
        tags: [Evaluations]
        summary: Delete a dataset, but not its runs
        x-action: EVALUATION_RUN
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

    evaluation_runs:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listEvaluationRuns
        tags: [Evaluations]
        summary: List evaluation runs
        x-action: EVALUATION_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationRunPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createEvaluationRun
        tags: [Evaluations]
        summary: Start an evaluation run
        x-action: EVALUATION_RUN
        description: >-
          The run searches and answers with your rights, which are looked up again for each case.
        x-max-body-bytes: 33554432
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EvaluationRunCreate"}
              example:
                kind: RETRIEVAL
                cases:
                  - {id: leave, query: "How much paid leave do I get?", relevant: {handbook: 1}, answers: [25 days]}
        responses:
          "202":
            description: The queued run.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationRun"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    evaluation_runs_evaluation_run_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: evaluation_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getEvaluationRun
        tags: [Evaluations]
        summary: Get an evaluation run
        x-action: EVALUATION_READ
        responses:
          "200":
            description: The run.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationRun"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      delete:
        operationId: deleteEvaluationRun
        tags: [Evaluations]
        summary: Delete an evaluation run and its results
        x-action: EVALUATION_RUN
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

    evaluation_runs_evaluation_run_id_cancel:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: evaluation_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: cancelEvaluationRun
        tags: [Evaluations]
        summary: Cancel an evaluation run
        x-action: EVALUATION_RUN
        description: >-
          The results so far are kept. A run that has ended stays as it is.
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "200":
            description: The run.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationRun"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    evaluation_runs_evaluation_run_id_results:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: evaluation_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listEvaluationResults
        tags: [Evaluations]
        summary: List a run's results
        x-action: EVALUATION_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: In the order of the cases.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationResultPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    evaluation_runs_evaluation_run_id_comparisons_baseline_run_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: evaluation_run_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: baseline_run_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: compareEvaluationRuns
        tags: [Evaluations]
        summary: Compare a run with a baseline
        x-action: EVALUATION_READ
        description: >-
          Cases are paired by their id and query. 409 is `RUN_NOT_ENDED` or `NO_COMMON_CASES`.
        responses:
          "200":
            description: The comparison.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/EvaluationComparison"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    EvaluationKind: {type: string, enum: [RETRIEVAL, ANSWER]}
    EvaluationCase:
      type: object
      description: >-
        Documents are named by `external_id`, or by `id` if they have none. A grade above 0 is
        relevant. Unless `answerable` says otherwise, a case is answerable if one of its relevant
        documents is in the corpus, or if it names none and has `answers`. `sensitivity` is the class
        of the query: it binds providers, and those who run the case or read its result.
      additionalProperties: false
      required: [id, query]
      properties:
        id: {type: string, minLength: 1, maxLength: 200}
        query: {type: string, minLength: 1, maxLength: 16000, pattern: '\S'}
        relevant:
          anyOf:
            - type: object
              additionalProperties: {type: integer, minimum: -1000, maximum: 1000}
            - {type: "null"}
        answers:
          type: [array, "null"]
          maxItems: 100
          items: {type: string, minLength: 1, maxLength: 4000, pattern: '\S'}
        forbidden: {type: [array, "null"], maxItems: 10000, items: {type: string}}
        answerable: {type: [boolean, "null"]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        private: {type: [boolean, "null"], description: Only its author may run it or read its result.}
    EvaluationDatasetCreate:
      type: object
      additionalProperties: false
      required: [name, cases]
      properties:
        name: {$ref: "common.yaml#/components/schemas/Name"}
        cases: {type: array, minItems: 1, maxItems: 20000, items: {$ref: "#/components/schemas/EvaluationCase"}}
    EvaluationDataset:
      type: object
      required: [id, created_at, created_by, name, case_count]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        created_by: {$ref: "common.yaml#/components/schemas/Id"}
        name: {type: string}
        case_count: {type: integer}
        cases: {type: array, items: {$ref: "#/components/schemas/EvaluationCase"}}
    EvaluationDatasetPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/EvaluationDataset"}}
        next_cursor: {type: [string, "null"]}
    EvaluationRunCreate:
      type: object
      description: Send either `cases` or `dataset_id`.
      additionalProperties: false
      required: [kind]
      properties:
        kind: {$ref: "#/components/schemas/EvaluationKind"}
        name: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        cases: {type: [array, "null"], minItems: 1, maxItems: 20000, items: {$ref: "#/components/schemas/EvaluationCase"}}
        dataset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        strategy: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/Strategy"}, {type: "null"}]}
        filters: {anyOf: [{$ref: "retrieval.yaml#/components/schemas/RetrievalFilters"}, {type: "null"}]}
        k: {type: integer, minimum: 1, maximum: 100, default: 10, description: A cut-off to report besides 10.}
    EvaluationMetrics:
      type: object
      description: >-
        A metric is absent if no case measures it. For retrieval: `ndcg_at_10`, `recall_at_10`,
        `precision_at_10`, the same at `k`, `mrr`, `latency_p50_ms` and `latency_p95_ms`. For
        answers also: `answer_present`, `citation_validity`, `abstention_answerable`,
        `abstention_unanswerable`, `groundedness_model_judged`, `answer_latency_p50_ms` and
        `answer_latency_p95_ms`. One case has `latency_ms` and `answer_latency_ms` instead.
      additionalProperties: {type: number}
    EvaluationConfiguration:
      type: object
      required: [retrieval_settings, embedding_model, chat_model, reranker, analysis_version]
      properties:
        retrieval_settings: {type: object, additionalProperties: true}
        embedding_model: {type: string}
        chat_model: {type: [string, "null"]}
        reranker: {type: [string, "null"]}
        analysis_version: {type: integer}
    EvaluationCorpus:
      type: object
      description: >-
        What the run's creator could read when it began. `fingerprint` changes with any of those
        documents.
      required: [documents, ingesting, fingerprint]
      properties:
        documents: {type: integer}
        ingesting: {type: integer}
        fingerprint: {type: string}
    EvaluationRun:
      type: object
      description: >-
        `metrics` is set when the run ends, however it ends, and `case_counts` says how many cases
        each rests on. A forbidden document gives `FAILED` with `FORBIDDEN_DOCUMENT`, after all
        cases have run. Only the creator sees `filters`.
      required: [id, created_at, created_by, kind, name, dataset_id, strategy, k, status, progress,
        case_count, completed_count, forbidden_count, metrics, case_counts, configuration, corpus,
        warnings, error, finished_at]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        created_by: {$ref: "common.yaml#/components/schemas/Id"}
        kind: {$ref: "#/components/schemas/EvaluationKind"}
        name: {type: [string, "null"]}
        dataset_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        strategy: {$ref: "retrieval.yaml#/components/schemas/Strategy"}
        filters: {$ref: "retrieval.yaml#/components/schemas/RetrievalFilters"}
        k: {type: integer}
        status: {type: string, enum: [QUEUED, RUNNING, SUCCEEDED, FAILED, CANCELLED]}
        progress: {type: number, minimum: 0, maximum: 1}
        case_count: {type: integer}
        completed_count: {type: integer}
        forbidden_count: {type: integer, description: The cases in which a forbidden document appeared.}
        metrics: {anyOf: [{$ref: "#/components/schemas/EvaluationMetrics"}, {type: "null"}]}
        case_counts: {type: object, additionalProperties: {type: integer}}
        configuration: {anyOf: [{$ref: "#/components/schemas/EvaluationConfiguration"}, {type: "null"}]}
        corpus: {anyOf: [{$ref: "#/components/schemas/EvaluationCorpus"}, {type: "null"}]}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        finished_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    EvaluationRunPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/EvaluationRun"}}
        next_cursor: {type: [string, "null"]}
    EvaluationHit:
      type: object
      required: [rank, document_id, external_id, score, grade, forbidden]
      properties:
        rank: {type: integer}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        external_id: {type: [string, "null"]}
        score: {type: number}
        grade: {type: [integer, "null"]}
        forbidden: {type: boolean}
    EvaluationAnswer:
      type: object
      required: [outcome, mode, content, citations, usage, trace_id]
      properties:
        outcome: {type: string, enum: [ANSWERED, NO_EVIDENCE]}
        mode: {type: string, enum: [EXTRACTIVE, GENERATED]}
        content: {type: string}
        citations: {type: array, items: {$ref: "conversations.yaml#/components/schemas/Citation"}}
        usage: {$ref: "conversations.yaml#/components/schemas/Usage"}
        trace_id: {$ref: "common.yaml#/components/schemas/Id"}
    EvaluationResult:
      type: object
      description: >-
        `documents` leaves out those that you cannot read, and `answer` is null if it drew on one.
        Either sets `redacted`, and then only the run's creator sees `query`. An auditor sees none
        of the three. Only the creator can open the traces.
      required: [id, created_at, case_id, query, trace_id, metrics, forbidden_found, documents,
        answer, redacted, warnings]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        case_id: {type: string}
        query: {type: [string, "null"]}
        trace_id: {$ref: "common.yaml#/components/schemas/Id"}
        metrics: {$ref: "#/components/schemas/EvaluationMetrics"}
        forbidden_found: {type: boolean}
        documents: {type: array, items: {$ref: "#/components/schemas/EvaluationHit"}}
        answer: {anyOf: [{$ref: "#/components/schemas/EvaluationAnswer"}, {type: "null"}]}
        redacted: {type: boolean}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
    EvaluationResultPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/EvaluationResult"}}
        next_cursor: {type: [string, "null"]}
    EvaluationDifference:
      type: object
      description: >-
        Means over the paired cases that have the metric in both runs. `p_value` is from a
        two-sided paired randomisation test.
      required: [baseline, value, difference, p_value, case_count]
      properties:
        baseline: {type: number}
        value: {type: number}
        difference: {type: number}
        p_value: {type: number}
        case_count: {type: integer}
    EvaluationRegression:
      type: object
      required: [case_id, differences]
      properties:
        case_id: {type: string}
        differences: {$ref: "#/components/schemas/EvaluationMetrics"}
    EvaluationComparison:
      type: object
      description: >-
        `worse` has the cases in which any metric but latency got worse, the worst first.
        `changed` names what differs in how the two were run.
      required: [case_count, metrics, worse, changed]
      properties:
        case_count: {type: integer}
        metrics: {type: object, additionalProperties: {$ref: "#/components/schemas/EvaluationDifference"}}
        worse: {type: array, items: {$ref: "#/components/schemas/EvaluationRegression"}}
        changed: {type: array, items: {type: string}}
