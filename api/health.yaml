components:
  pathItems:
    health_live:
      get:
        operationId: checkLive
        tags: [Health]
        summary: Check that the process answers
        security: []
        responses:
          "200":
            description: It does.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Health"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    health_ready:
      get:
        operationId: checkReady
        tags: [Health]
        summary: Check that the service can do work
        security: []
        responses:
          "200":
            description: It can.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/Health"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    Health:
      type: object
      required: [status]
      properties:
        status: {type: string, const: OK}
