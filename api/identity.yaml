components:
  pathItems:
    auth_methods:
      get:
        operationId: getSignInMethods
        tags: [Identity]
        summary: Tell how people sign in here
        security: []
        responses:
          "200":
            description: The methods that are on.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SignInMethods"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_sign_in:
      post:
        operationId: signIn
        tags: [Identity]
        summary: Sign in with a password
        security: []
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SignIn"}
              example: {"email": "you@example.com", "password": "correct horse battery"}
        responses:
          "200":
            description: A session. Its cookie is set.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SignedIn"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_magic_links:
      post:
        operationId: requestMagicLink
        tags: [Identity]
        summary: Have a sign-in link mailed to you
        description: >-
          The answer is the same whether or not the address has an account.
        security: []
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/MagicLinkRequest"}
              example: {"email": "you@example.com"}
        responses:
          "202":
            description: Mailed, if the account exists.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_links_redeem:
      post:
        operationId: redeemSignInLink
        tags: [Identity]
        summary: Sign in with the token of a link
        security: []
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/LinkToken"}
              example: {"token": "cwl_\u2026"}
        responses:
          "200":
            description: A session. Its cookie is set.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SignedIn"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_sign_up:
      post:
        operationId: signUp
        tags: [Identity]
        summary: Accept an invitation with a new account
        security: []
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SignUp"}
              example: {"token": "cwi_\u2026", "name": "New Colleague", "password": "correct horse battery"}
        responses:
          "201":
            description: A session. Its cookie is set.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SignedIn"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_oidc_start:
      get:
        operationId: startOidc
        tags: [Identity]
        summary: Send the browser to the identity provider
        security: []
        parameters:
          - {name: return_to, in: query, description: A path on this service., schema: {type: string, maxLength: 1000}}
        responses:
          "303":
            description: To the provider.
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_oidc_callback:
      get:
        operationId: finishOidc
        tags: [Identity]
        summary: Take the browser back from the identity provider
        security: []
        parameters:
          - {name: state, in: query, schema: {type: string}}
          - {name: code, in: query, schema: {type: string}}
          - {name: error, in: query, schema: {type: string}}
        responses:
          "303":
            description: To `return_to`, with the session cookie set.
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    auth_sign_out:
      post:
        operationId: signOut
        tags: [Identity]
        summary: End the session of this cookie
        x-action: ACCOUNT_MANAGE
        responses:
          "204":
            description: Ended.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    me_password:
      put:
        operationId: setPassword
        tags: [Identity]
        summary: Set your password
        description: >-
          It ends your other sessions. `current_password` may be left out for 15 minutes after
          signing in by link.
        x-action: ACCOUNT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PasswordChange"}
              example: {"current_password": "correct horse battery", "new_password": "staple correct horse battery"}
        responses:
          "204":
            description: Set.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    me_invitations:
      post:
        operationId: acceptInvitation
        tags: [Identity]
        summary: Accept an invitation with the account that you have
        x-action: ACCOUNT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        requestBody:
          required: true
          content:
            application/json:
              schema: {$ref: "#/components/schemas/LinkToken"}
              example: {"token": "cwi_\u2026"}
        responses:
          "201":
            description: The workspace that you joined.
            headers:
              ETag: {$ref: "common.yaml#/components/headers/ETag"}
            content:
              application/json:
                schema: {$ref: "workspaces.yaml#/components/schemas/Workspace"}
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "413": {$ref: "common.yaml#/components/responses/TooLarge"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    me_sessions:
      get:
        operationId: listSessions
        tags: [Identity]
        summary: List your sessions
        x-action: ACCOUNT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/Limit"}
          - {$ref: "common.yaml#/components/parameters/Cursor"}
        responses:
          "200":
            description: Newest first.
            content:
              application/json:
                schema: {$ref: "#/components/schemas/SessionPage"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

    me_sessions_session_id:
      parameters:
        - {name: session_id, in: path, required: true, schema: {type: string, format: uuid}}
      delete:
        operationId: revokeSession
        tags: [Identity]
        summary: End one of your sessions
        x-action: ACCOUNT_MANAGE
        parameters:
          - {$ref: "common.yaml#/components/parameters/RequiredIdempotencyKey"}
        responses:
          "204":
            description: Ended.
          "400": {$ref: "common.yaml#/components/responses/BadRequest"}
          "401": {$ref: "common.yaml#/components/responses/Unauthenticated"}
          "403": {$ref: "common.yaml#/components/responses/Forbidden"}
          "404": {$ref: "common.yaml#/components/responses/NotFound"}
          "409": {$ref: "common.yaml#/components/responses/Conflict"}
          "422": {$ref: "common.yaml#/components/responses/ValidationFailed"}
          "429": {$ref: "common.yaml#/components/responses/RateLimited"}
          "503": {$ref: "common.yaml#/components/responses/Unavailable"}

  schemas:
    Password: {type: string, minLength: 12, maxLength: 1024}
    SignInMethods:
      type: object
      required: [oidc, password, magic_link]
      properties:
        oidc: {type: boolean}
        password: {type: boolean}
        magic_link: {type: boolean}
    SignIn:
      type: object
      additionalProperties: false
      required: [email, password]
      properties:
        email: {$ref: "common.yaml#/components/schemas/Email"}
        password: {type: string, maxLength: 1024}
    MagicLinkRequest:
      type: object
      additionalProperties: false
      required: [email]
      properties:
        email: {$ref: "common.yaml#/components/schemas/Email"}
    LinkToken:
      type: object
      description: >-
        The token is what follows `=` in the link.
      additionalProperties: false
      required: [token]
      properties:
        token: {type: string, maxLength: 200}
    SignUp:
      type: object
      additionalProperties: false
      required: [token, name, password]
      properties:
        token: {type: string, maxLength: 200}
        name: {$ref: "common.yaml#/components/schemas/Name"}
        password: {$ref: "#/components/schemas/Password"}
    PasswordChange:
      type: object
      additionalProperties: false
      required: [new_password]
      properties:
        current_password: {type: [string, "null"], maxLength: 1024}
        new_password: {$ref: "#/components/schemas/Password"}
    SignedIn:
      type: object
      description: >-
        Send `csrf_token` as `X-CSRF-Token` with every request but GET that relies on the cookie.
      required: [principal_id, expires_at, csrf_token]
      properties:
        principal_id: {$ref: "common.yaml#/components/schemas/Id"}
        expires_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        csrf_token: {type: string}
    Session:
      type: object
      required: [id, created_at, expires_at, method, current]
      properties:
        id: {$ref: "common.yaml#/components/schemas/Id"}
        created_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        expires_at: {$ref: "common.yaml#/components/schemas/Timestamp"}
        method: {type: string, enum: [PASSWORD, LINK, OIDC]}
        current: {type: boolean}
    SessionPage:
      type: object
      required: [items, next_cursor]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Session"}}
        next_cursor: {type: [string, "null"]}
