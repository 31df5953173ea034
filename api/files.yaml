components:
  pathItems:
    document_folders:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      get:
        operationId: listDocumentFolders
        tags: [Documents]
        summary: List a folder's subfolders
        description: >-
          Names and counts come only from the documents that you may read.
        x-action: DOCUMENT_READ
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
          - {name: folder, in: query, description: Defaults to the top one., schema: {type: string, maxLength: 1024}}
          - {name: project_id, in: query, schema: {$ref: "common.yaml#/components/schemas/Id"}}
          - {name: source, in: query, schema: {type: string}}
          - {name: sensitivity, in: query, schema: {$ref: "common.yaml#/components/schemas/Sensitivity"}}
        responses:
          "200":
            description: In order of name, by code point.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/DocumentFolderPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    files:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      put:
        operationId: writeFile
        tags: [Documents]
        summary: Write a text file at a path
        description: >-
          It creates the document, or adds a version to the one at the path, or does neither if the
          text is unchanged. Fields left out keep their values. The text is read as an uploaded file
          of that name would be. A document there that you cannot see gives `409 PATH_TAKEN`.
        x-action: DOCUMENT_WRITE
        x-max-body-bytes: 33554432
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
          - name: If-Match
            in: header
            description: Write only if the document at the path has this `ETag`, or with `*` if there is one.
            schema: {type: string}
          - name: If-None-Match
            in: header
            description: With `*`, a path that is in use gives `409 PATH_TAKEN`, not a version.
            schema: {type: string}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/FileWrite"}
              example: {"path": "hr/leave.md", "text": "Staff get 25 days of paid leave a year."}
        responses:
          "202":
            description: The document and its job.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "documents.yaml#/components/schemas/Submission"}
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

  schemas:
    FileWrite:
      type: object
      description: "`project_id` says whose path is meant. Without it, the path is outside any project."
      additionalProperties: false
      required: [path, text]
      properties:
        path: {type: string, minLength: 1, maxLength: 1024}
        text: {type: string}
        project_id: {anyOf: [{$ref: "common.yaml#/components/schemas/Id"}, {type: "null"}]}
        title: {anyOf: [{$ref: "documents.yaml#/components/schemas/Title"}, {type: "null"}]}
        source: {anyOf: [{$ref: "common.yaml#/components/schemas/Name"}, {type: "null"}]}
        source_url: {anyOf: [{$ref: "documents.yaml#/components/schemas/SourceUrl"}, {type: "null"}]}
        sensitivity: {anyOf: [{$ref: "common.yaml#/components/schemas/Sensitivity"}, {type: "null"}]}
        readers: {anyOf: [{$ref: "documents.yaml#/components/schemas/Readers"}, {type: "null"}]}
        metadata: {anyOf: [{$ref: "common.yaml#/components/schemas/Metadata"}, {type: "null"}]}
    DocumentFolder:
      type: object
      required: [name, path, document_count]
      properties:
        name: {type: string}
        path: {type: string}
        document_count: {type: integer, description: With those in its subfolders.}
    DocumentFolderPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/DocumentFolder"}}
        next_cursor: {type: [string, "null"]}
