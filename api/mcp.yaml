components:
  pathItems:
    mcp:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
      post:
        operationId: callMcp
        tags: [Protocols]
        summary: Send a Model Context Protocol message
        description: >-
          Streamable HTTP without sessions. The tools are `search`, `fetch` and `ask`.
        x-action: RETRIEVAL_QUERY
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/McpMessage"}
              example: {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "search", "arguments": {"query": "How much paid leave do I get?"}}}
        responses:
          "200":
            description: The reply. That of `ask` may come as a server-sent event.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/McpMessage"}
              text/event-stream:
                schema: {type: object}
          "202":
            description: A notification was accepted.
          "400": {$ref: "#/components/responses/McpRefusal"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "#/components/responses/McpRefusal"}
          "406":
            description: "`Accept` does not allow JSON."
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  responses:
    McpRefusal:
      description: A JSON-RPC error about the message, or the usual error about the workspace.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/McpRefusal"}

  schemas:
    McpMessage:
      type: object
      description: One JSON-RPC message.
      additionalProperties: true
      required: [jsonrpc]
      properties:
        jsonrpc: {type: string, const: "2.0"}
    McpRefusal:
      anyOf:
        - {$ref: "#/components/schemas/McpMessage"}
        - {$ref: "common.yaml#/components/schemas/ErrorEnvelope"}
