components:
  pathItems:
    uploads:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createUpload
        tags: [Documents]
        summary: Start a two-step upload
        description: >-
          Send the bytes to `target` within an hour, with no bearer token, then complete the
          upload.
        x-action: DOCUMENT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/UploadCreate"}
              example: {"filename": "handbook.pdf", "size_bytes": 48213, "external_id": "hr/handbook"}
        responses:
          "201":
            description: Where to send the bytes.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Upload"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    objects_grant:
      parameters:
        - {name: grant, in: path, required: true, schema: {type: string}}
      put:
        operationId: putObject
        tags: [Documents]
        summary: Send the bytes of an upload
        description: >-
          An upload's `target` when files are kept in a local folder. The signed address is the
          credential.
        security: []
        x-max-body-bytes: FILE
        requestBody:
          required: true
          content:
            application/octet-stream:
              schema: {type: string, format: binary}
        responses:
          "204":
            description: Stored.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    uploads_upload_id_complete:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: upload_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: completeUpload
        tags: [Documents]
        summary: Complete an upload and start its ingestion
        x-action: DOCUMENT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "202":
            description: The document and its job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Submission"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listDocuments
        tags: [Documents]
        summary: List the documents that you may read
        x-action: DOCUMENT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: status, in: query, schema: {$ref: "#/components/schemas/DocumentStatus"}}
          - {name: project_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
          - {name: external_id, in: query, schema: {type: string}}
          - {name: source, in: query, schema: {type: string}}
          - {name: sensitivity, in: query, schema: {$ref: "common.yaml#/components/schemas/Sensitivity"}}
          - {name: q, in: query, description: "Part of the title, file name, path or external id, in any case.", schema: {type: string, maxLength: 200}}
          - {name: path, in: query, description: "Exactly this path. Each project can have a document there.", schema: {type: string, maxLength: 1024}}
          - {name: folder, in: query, description: "Documents in this folder. `/` is the top one.", schema: {type: string, maxLength: 1024}}
          - {name: recursive, in: query, description: "Include the subfolders of `folder`. By default only if `pattern` has `/` or `**`.", schema: {type: boolean}}
          - {name: pattern, in: query, description: "A glob with `*`, `**`, `?`, `[a-z]` and `{a,b}`. Without a slash it matches the name, and with one the path from `folder` on.", schema: {type: string, maxLength: 200}}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: uploadDocument
        tags: [Documents]
        summary: Upload a file in one request
        description: >-
          Send `readers` and `metadata` as JSON text.
        x-action: DOCUMENT_WRITE
        x-max-body-bytes: FILE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
          - name: If-None-Match
            in: header
            description: With `*`, an `external_id` or a `path` that is in use gives `409 EXTERNAL_ID_TAKEN` or `PATH_TAKEN`, not a version.
            schema: {type: string}
        requestBody:
          required: true
          content:
            multipart/form-data:
              schema: {$ref: "#/components/schemas/DocumentForm"}
              encoding:
                readers: {contentType: application/json}
                metadata: {contentType: application/json}
        responses:
          "202":
            description: The document and its job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Submission"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    document_counts:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: countDocuments
        tags: [Documents]
        summary: Count the documents that you may read, by status
        x-action: DOCUMENT_READ
        parameters:
          - {name: project_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
          - {name: external_id, in: query, schema: {type: string}}
          - {name: source, in: query, schema: {type: string}}
          - {name: sensitivity, in: query, schema: {$ref: "common.yaml#/components/schemas/Sensitivity"}}
          - {name: q, in: query, description: "Part of the title, file name, path or external id, in any case.", schema: {type: string, maxLength: 200}}
          - {name: path, in: query, description: "Exactly this path. Each project can have a document there.", schema: {type: string, maxLength: 1024}}
          - {name: folder, in: query, description: "Documents in this folder. `/` is the top one.", schema: {type: string, maxLength: 1024}}
          - {name: recursive, in: query, description: "Include the subfolders of `folder`. By default only if `pattern` has `/` or `**`.", schema: {type: boolean}}
          - {name: pattern, in: query, description: "A glob with `*`, `**`, `?`, `[a-z]` and `{a,b}`. Without a slash it matches the name, and with one the path from `folder` on.", schema: {type: string, maxLength: 200}}
        responses:
          "200":
            description: The counts.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentCounts"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    document_sources:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listDocumentSources
        tags: [Documents]
        summary: List the sources of the documents that you may read
        x-action: DOCUMENT_READ
        responses:
          "200":
            description: The first 200, in order.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentSources"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    document_batches:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createDocumentBatch
        tags: [Documents]
        summary: Add up to 500 texts
        description: >-
          All of them are accepted, or none.
        x-action: DOCUMENT_WRITE
        x-max-body-bytes: 33554432
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DocumentBatch"}
              example: {"documents": [{"text": "Staff get 25 days of paid leave a year.", "title": "Leave", "external_id": "hr/leave"}]}
        responses:
          "202":
            description: One item for each text, in order.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SubmissionBatch"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getDocument
        tags: [Documents]
        summary: Get a document
        x-action: DOCUMENT_READ
        responses:
          "200":
            description: The document.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Document"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      patch:
        operationId: updateDocument
        tags: [Documents]
        summary: Change a document's fields
        description: >-
          Fields left out stay as they are; `null` clears one.
        x-action: DOCUMENT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - {$ref: "common.yaml#/components/parameters/IfMatch"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DocumentFields"}
              example: {"sensitivity": "CONFIDENTIAL"}
        responses:
          "200":
            description: The changed document.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Document"}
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
        operationId: deleteDocument
        tags: [Documents]
        summary: Delete a document
        description: >-
          It is hidden at once. Its files, text, index entries and quotes are then erased in the
          background.
        x-action: DOCUMENT_DELETE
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

    documents_document_id_text:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getDocumentText
        tags: [Documents]
        summary: Get the extracted text that locators point into
        x-action: DOCUMENT_READ
        parameters:
          - {name: version_id, in: query, description: Defaults to the version that search uses., schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: The text.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentText"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id_content:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getDocumentContent
        tags: [Documents]
        summary: Download the original bytes
        x-action: DOCUMENT_READ
        parameters:
          - {name: version_id, in: query, description: Defaults to the version that search uses., schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: The file, always as an attachment.
            content:
              "*/*":
                schema: {type: string, format: binary}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id_page_image:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getPageImage
        tags: [Documents]
        summary: Get a picture of a page
        description: >-
          For PDFs and for images that were read as documents. Others give `409 NO_PAGES`.
        x-action: DOCUMENT_READ
        parameters:
          - {name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}
          - {name: width, in: query, description: In pixels. A page that would be over 4000 high comes narrower., schema: {type: integer, minimum: 100, maximum: 2400, default: 1200}}
          - {name: version_id, in: query, description: Defaults to the version that search uses., schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: The page as a viewer shows it.
            content:
              image/webp:
                schema: {type: string, format: binary}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id_boxes:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getTextBoxes
        tags: [Documents]
        summary: Find a span of the extracted text on its pages
        description: >-
          `start` and `end` are a locator's, at most 20,000 apart. A document without pages gives
          `409 NO_PAGES`.
        x-action: DOCUMENT_READ
        parameters:
          - {name: start, in: query, required: true, schema: {type: integer, minimum: 0}}
          - {name: end, in: query, required: true, schema: {type: integer, minimum: 1}}
          - {name: version_id, in: query, description: Defaults to the version that search uses., schema: {$ref: "common.yaml#/components/schemas/Id"}}
        responses:
          "200":
            description: The span's pages, in order. One on which its words were not found has no boxes.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/TextBoxes"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id_versions:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listDocumentVersions
        tags: [Documents]
        summary: List a document's versions
        x-action: DOCUMENT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentVersionPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}
      post:
        operationId: createDocumentVersion
        tags: [Documents]
        summary: Upload a file as a new version of a document
        description: >-
          As if it were sent with the document's `external_id`, which it need not have. Fields that
          are left out keep their values, and unchanged content makes no version.
        x-action: DOCUMENT_WRITE
        x-max-body-bytes: FILE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        requestBody:
          required: true
          content:
            multipart/form-data:
              schema: {$ref: "#/components/schemas/DocumentForm"}
              encoding:
                readers: {contentType: application/json}
                metadata: {contentType: application/json}
        responses:
          "202":
            description: The document and its job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Submission"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    documents_document_id_ingestion_jobs:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: document_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: createIngestionJob
        tags: [Documents]
        summary: Ingest the latest version again
        description: >-
          If a job for it is already waiting or running, that job is returned.
        x-action: DOCUMENT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "202":
            description: The job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/IngestionJob"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    ingestion_jobs_job_id:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: job_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getIngestionJob
        tags: [Documents]
        summary: Get an ingestion job
        x-action: DOCUMENT_READ
        responses:
          "200":
            description: The job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/IngestionJob"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    ingestion_jobs_job_id_cancel:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: job_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: cancelIngestionJob
        tags: [Documents]
        summary: Cancel an ingestion job
        description: >-
          Its version fails with the code `CANCELLED`, and can be ingested again. A job that has
          ended gives 409 `JOB_ENDED`.
        x-action: DOCUMENT_WRITE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        responses:
          "200":
            description: The cancelled job.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/IngestionJob"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    index:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: getIndex
        tags: [Documents]
        summary: Get the progress of re-indexing after a change of embedding model
        x-action: DOCUMENT_MANAGE
        responses:
          "200":
            description: The state of the index.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Index"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    Index:
      type: object
      required: [embedding_model, status, progress, versions_remaining]
      properties:
        embedding_model: {type: string}
        status: {type: string, enum: [READY, REINDEXING]}
        progress: {type: number, minimum: 0, maximum: 1}
        versions_remaining: {type: integer}
        warnings:
          type: array
          description: Present if a model that the index needs has not been downloaded.
          items: {$ref: "common.yaml#/components/schemas/Notice"}
    Title: {type: string, maxLength: 2000}
    ExternalId:
      type: string
      description: Your own id for the document. Sending it again makes a new version.
      minLength: 1
      maxLength: 512
    DocumentPath:
      type: string
      description: >-
        Folders and a name, such as `hr/leave.md`. It is unique within a project, and among the
        documents in none. Sent again without an `external_id`, it makes a new version of your own
        document there. Any other document there gives `409 PATH_TAKEN`.
      minLength: 1
      maxLength: 1024
    SourceUrl: {type: string, maxLength: 2048}
    DocumentStatus: {type: string, enum: [INGESTING, READY, FAILED]}
    JobStatus: {type: string, enum: [QUEUED, RUNNING, SUCCEEDED, FAILED, CANCELLED]}
    Readers:
      type: object
      description: >-
        When set, only these principals and the members of these groups may read the document. It
        must name at least one.
      additionalProperties: false
      properties:
        principal_ids: {type: array, maxItems: 1000, items: {$ref: "common.yaml#/components/schemas/Id"}}
        groups: {type: array, maxItems: 1000, items: {$ref: "common.yaml#/components/schemas/Name"}}
    DocumentFields:
      type: object
      additionalProperties: false
      properties:
        title: {anyOf: [{$ref: "#/components/schemas/Title"}, {type: "null"}]}
        external_id: {anyOf: [{$ref: "#/components/schemas/ExternalId"}, {type: "null"}]}
        path: {anyOf: [{$ref: "#/components/schemas/DocumentPath"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        source: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        source_url: {anyOf: [{$ref: "#/components/schemas/SourceUrl"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        readers: {anyOf: [{$ref: "#/components/schemas/Readers"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    DocumentForm:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string, format: binary}
        title: {$ref: "#/components/schemas/Title"}
        external_id: {$ref: "#/components/schemas/ExternalId"}
        path: {$ref: "#/components/schemas/DocumentPath"}
        project_id: {$ref: "common.yaml#/components/schemas/Id"}
        source: {$ref: "common.yaml#/components/schemas/Name"}
        source_url: {$ref: "#/components/schemas/SourceUrl"}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        readers: {$ref: "#/components/schemas/Readers"}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
    UploadCreate:
      type: object
      additionalProperties: false
      required: [filename, size_bytes]
      properties:
        filename: {type: string, minLength: 1, maxLength: 1024}
        size_bytes: {type: integer, minimum: 0}
        content_type: {type: [string, "null"], maxLength: 255}
        sha256: {type: [string, "null"], pattern: "^[0-9a-fA-F]{64}$"}
        title: {anyOf: [{$ref: "#/components/schemas/Title"}, {type: "null"}]}
        external_id: {anyOf: [{$ref: "#/components/schemas/ExternalId"}, {type: "null"}]}
        path: {anyOf: [{$ref: "#/components/schemas/DocumentPath"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        source: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        source_url: {anyOf: [{$ref: "#/components/schemas/SourceUrl"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        readers: {anyOf: [{$ref: "#/components/schemas/Readers"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    TextDocument:
      type: object
      additionalProperties: false
      required: [text]
      properties:
        text: {type: string}
        title: {anyOf: [{$ref: "#/components/schemas/Title"}, {type: "null"}]}
        external_id: {anyOf: [{$ref: "#/components/schemas/ExternalId"}, {type: "null"}]}
        path: {anyOf: [{$ref: "#/components/schemas/DocumentPath"}, {type: "null"}]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        source: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        source_url: {anyOf: [{$ref: "#/components/schemas/SourceUrl"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        readers: {anyOf: [{$ref: "#/components/schemas/Readers"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    DocumentBatch:
      type: object
      additionalProperties: false
      required: [documents]
      properties:
        documents: {type: array, minItems: 1, maxItems: 500, items: {$ref: "#/components/schemas/TextDocument"}}
    UploadTarget:
      type: object
      required: [method, url, headers]
      properties:
        method: {type: string}
        url: {type: string}
        headers: {type: object, additionalProperties: {type: string}}
    Upload:
      type: object
      required: [id, created_at, expires_at, target]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        expires_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        target: {$ref: "#/components/schemas/UploadTarget"}
    Document:
      type: object
      description: >-
        `status` and the fields after it describe the latest version. Search uses the current
        version, which is the newest one that is ready. Without a `title` of its own, a document
        shows the name in its path, or its file name.
      required: [id, created_at, updated_at, created_by, title, external_id, path, project_id, source,
        source_url, sensitivity, readers, metadata, current_version_id, latest_version_id, status,
        filename, content_type, size_bytes, sha256, page_count, error, warnings, job, editable]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        updated_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        created_by: {$ref: "common.yaml#/components/schemas/Id"}
        title: {type: [string, "null"]}
        external_id: {type: [string, "null"]}
        path: {type: [string, "null"]}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        source: {type: [string, "null"]}
        source_url: {type: [string, "null"]}
        sensitivity: {$ref: "common.yaml#/components/schemas/Sensitivity"}
        readers: {anyOf: [{$ref: "#/components/schemas/Readers"}, {type: "null"}]}
        metadata: {$ref: "common.yaml#/components/schemas/Metadata"}
        current_version_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        latest_version_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {$ref: "#/components/schemas/DocumentStatus"}
        filename: {type: [string, "null"]}
        content_type: {type: [string, "null"]}
        size_bytes: {type: integer}
        sha256: {type: string}
        page_count: {type: [integer, "null"]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
        job: {anyOf: [{$ref: "#/components/schemas/JobProgress"}, {type: "null"}]}
        editable: {type: boolean, description: "Whether you may change, retry and delete it."}
    JobProgress:
      type: object
      description: An ingestion job that has not ended.
      required: [id, stage, progress]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        stage: {type: [string, "null"]}
        progress: {type: number, minimum: 0, maximum: 1}
    DocumentCounts:
      type: object
      required: [total, ingesting, ready, failed]
      properties:
        total: {type: integer}
        ingesting: {type: integer}
        ready: {type: integer}
        failed: {type: integer}
    DocumentSources:
      type: object
      required: [items]
      properties:
        items: {type: array, items: {type: string}}
    DocumentPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Document"}}
        next_cursor: {type: [string, "null"]}
    DocumentVersion:
      type: object
      required: [id, created_at, document_id, number, current, status, filename, content_type,
        size_bytes, sha256, page_count, error, warnings]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        number: {type: integer}
        current: {type: boolean}
        status: {$ref: "#/components/schemas/DocumentStatus"}
        filename: {type: [string, "null"]}
        content_type: {type: [string, "null"]}
        size_bytes: {type: integer}
        sha256: {type: string}
        page_count: {type: [integer, "null"]}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        warnings: {type: array, items: {$ref: "common.yaml#/components/schemas/Notice"}}
    DocumentVersionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/DocumentVersion"}}
        next_cursor: {type: [string, "null"]}
    DocumentText:
      type: object
      required: [version_id, text]
      properties:
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        text: {type: string}
    TextBox:
      type: object
      description: A run of one line, in fractions of the page's picture from its top left.
      required: [left, top, width, height]
      properties:
        left: {type: number, minimum: 0, maximum: 1}
        top: {type: number, minimum: 0, maximum: 1}
        width: {type: number, minimum: 0, maximum: 1}
        height: {type: number, minimum: 0, maximum: 1}
    PageBoxes:
      type: object
      description: >-
        `width` and `height` are the page's as it is shown, in points. An image's are in pixels.
      required: [page, width, height, boxes]
      properties:
        page: {type: integer, minimum: 1}
        width: {type: number}
        height: {type: number}
        boxes: {type: array, items: {$ref: "#/components/schemas/TextBox"}}
    TextBoxes:
      type: object
      required: [version_id, page_count, pages]
      properties:
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        page_count: {type: integer}
        pages: {type: array, items: {$ref: "#/components/schemas/PageBoxes"}}
    IngestionJob:
      type: object
      required: [id, created_at, document_id, version_id, status, stage, progress, attempts,
        error, finished_at]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        document_id: {$ref: "common.yaml#/components/schemas/Id"}
        version_id: {$ref: "common.yaml#/components/schemas/Id"}
        status: {$ref: "#/components/schemas/JobStatus"}
        stage: {type: [string, "null"]}
        progress: {type: number, minimum: 0, maximum: 1}
        attempts: {type: integer}
        error: {anyOf: [{$ref: "common.yaml#/components/schemas/Notice"}, {type: "null"}]}
        finished_at: {anyOf: [{$ref: "common.yaml#/components/schemas/Timestamp"}, {type: "null"}]}
    Submission:
      type: object
      description: >-
        When the content is unchanged, `job` is the one that already ingested it.
      required: [document, job]
      properties:
        document: {$ref: "#/components/schemas/Document"}
        job: {$ref: "#/components/schemas/IngestionJob"}
    SubmissionBatch:
      type: object
      required: [items]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Submission"}}
