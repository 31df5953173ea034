asyncapi: 3.0.0
info:
  title: Citewell WebSocket
  version: "1"
  description: >-
    Each frame is one JSON object, as text, of up to 1 MiB. Requests are answered one at a time, in
    order. Ignore types and fields that you do not know. A close code from 4000 up is 4000 plus the
    HTTP status of its cause, and its reason starts with the error's code.
defaultContentType: application/json

channels:
  socket:
    address: /v1/workspaces/{workspace_id}/ws
    description: >-
      Authenticate with `Authorization: Bearer`, with the session's cookie and the service's own
      `Origin`, or with `authenticate` as the first message. A query string is refused.
    parameters:
      workspace_id: {description: The workspace's id.}
    messages:
      authenticate: {summary: Give a token, payload: {$ref: "#/components/schemas/AuthenticateRequest"}}
      ping: {summary: Check the socket, payload: {$ref: "#/components/schemas/PingRequest"}}
      subscribe: {summary: Follow a channel, payload: {$ref: "#/components/schemas/SubscribeRequest"}}
      unsubscribe: {summary: Stop following a channel, payload: {$ref: "#/components/schemas/UnsubscribeRequest"}}
      message.send: {summary: "Ask a question, as `sendMessage`", payload: {$ref: "#/components/schemas/SendRequest"}}
      message.cancel: {summary: "Stop an answer, as `cancelRun`", payload: {$ref: "#/components/schemas/CancelRequest"}}
      approval.decide: {summary: "Approve or reject a call, as `decideApproval`", payload: {$ref: "#/components/schemas/DecideRequest"}}
      authenticated: {payload: {$ref: "#/components/schemas/AuthenticatedReply"}}
      pong: {payload: {$ref: "#/components/schemas/PongReply"}}
      subscribed: {payload: {$ref: "#/components/schemas/SubscribedReply"}}
      unsubscribed: {payload: {$ref: "#/components/schemas/UnsubscribedReply"}}
      run: {payload: {$ref: "#/components/schemas/RunReply"}}
      approval: {payload: {$ref: "#/components/schemas/ApprovalReply"}}
      failure: {payload: {$ref: "#/components/schemas/FailureReply"}}
      runEvent: {payload: {$ref: "#/components/schemas/RunPush"}}
      documentEvent: {payload: {$ref: "#/components/schemas/DocumentPush"}}
      approvalEvent: {payload: {$ref: "#/components/schemas/ApprovalPush"}}
      presenceEvent: {payload: {$ref: "#/components/schemas/PresencePush"}}
      subscriptionEnded: {payload: {$ref: "#/components/schemas/EndedPush"}}

operations:
  authenticate:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/authenticate"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/authenticated"}, {$ref: "#/channels/socket/messages/failure"}]
  ping:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/ping"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/pong"}, {$ref: "#/channels/socket/messages/failure"}]
  subscribe:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/subscribe"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/subscribed"}, {$ref: "#/channels/socket/messages/failure"}]
  unsubscribe:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/unsubscribe"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/unsubscribed"}, {$ref: "#/channels/socket/messages/failure"}]
  message.send:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/message.send"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/run"}, {$ref: "#/channels/socket/messages/failure"}]
  message.cancel:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/message.cancel"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/run"}, {$ref: "#/channels/socket/messages/failure"}]
  approval.decide:
    action: receive
    channel: {$ref: "#/channels/socket"}
    messages: [{$ref: "#/channels/socket/messages/approval.decide"}]
    reply:
      channel: {$ref: "#/channels/socket"}
      messages: [{$ref: "#/channels/socket/messages/approval"}, {$ref: "#/channels/socket/messages/failure"}]
  push:
    action: send
    channel: {$ref: "#/channels/socket"}
    messages:
      - {$ref: "#/channels/socket/messages/runEvent"}
      - {$ref: "#/channels/socket/messages/documentEvent"}
      - {$ref: "#/channels/socket/messages/approvalEvent"}
      - {$ref: "#/channels/socket/messages/presenceEvent"}
      - {$ref: "#/channels/socket/messages/subscriptionEnded"}

components:
  schemas:
    RequestId:
      description: Any value of yours. The reply repeats it.
      anyOf: [{type: string, maxLength: 128}, {type: integer}]
    RequestKey: {type: string, maxLength: 255, description: "As the `Idempotency-Key` header, with which it shares its records."}
    ChannelName:
      type: string
      pattern: "^(workspace|(project|conversation):[0-9a-fA-F-]{36})$"
    Sequence: {type: integer, minimum: 0, maximum: 9007199254740991, description: "It rises within a channel, with gaps."}
    PresentPrincipal:
      type: object
      required: [principal_id, name]
      properties:
        principal_id: {$ref: "../common.yaml#/components/schemas/Id"}
        name: {type: string}

    AuthenticateRequest:
      type: object
      additionalProperties: false
      required: [id, type, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: authenticate}
        payload:
          type: object
          additionalProperties: false
          required: [token]
          properties:
            token: {type: string}
    PingRequest:
      type: object
      additionalProperties: false
      required: [id, type]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: ping}
        payload: {type: [object, "null"]}
    SubscribeRequest:
      type: object
      additionalProperties: false
      required: [id, type, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: subscribe}
        payload:
          type: object
          additionalProperties: false
          required: [channel]
          properties:
            channel: {$ref: "#/components/schemas/ChannelName"}
            after: {type: [integer, "null"], minimum: 0, description: Replay what follows this sequence. Without it the channel starts now.}
            presence: {type: boolean, default: true, description: "With false, you neither see who is present nor are seen."}
            documents: {type: boolean, default: true, description: "With false, a project or the workspace tells of approvals alone."}
    UnsubscribeRequest:
      type: object
      additionalProperties: false
      required: [id, type, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: unsubscribe}
        payload:
          type: object
          additionalProperties: false
          required: [channel]
          properties:
            channel: {$ref: "#/components/schemas/ChannelName"}
    SendRequest:
      type: object
      additionalProperties: false
      required: [id, type, idempotency_key, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: message.send}
        idempotency_key: {$ref: "#/components/schemas/RequestKey"}
        payload: {$ref: "#/components/schemas/SendPayload"}
    SendPayload:
      description: With the fields of `MessageCreate`, which the served document lists.
      x-with-body-of: sendMessage
      type: object
      required: [conversation_id]
      properties:
        conversation_id: {$ref: "../common.yaml#/components/schemas/Id"}
    CancelRequest:
      type: object
      additionalProperties: false
      required: [id, type, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: message.cancel}
        idempotency_key: {$ref: "#/components/schemas/RequestKey"}
        payload:
          type: object
          additionalProperties: false
          required: [run_id]
          properties:
            run_id: {$ref: "../common.yaml#/components/schemas/Id"}
    DecideRequest:
      type: object
      additionalProperties: false
      required: [id, type, idempotency_key, if_match, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: approval.decide}
        idempotency_key: {$ref: "#/components/schemas/RequestKey"}
        if_match: {type: string, description: As the `If-Match` header.}
        payload: {$ref: "#/components/schemas/DecidePayload"}
    DecidePayload:
      description: With the fields of `ApprovalDecision`, which the served document lists.
      x-with-body-of: decideApproval
      type: object
      required: [approval_id]
      properties:
        approval_id: {$ref: "../common.yaml#/components/schemas/Id"}

    AuthenticatedReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        payload:
          type: object
          required: [principal_id]
          properties:
            principal_id: {$ref: "../common.yaml#/components/schemas/Id"}
    PongReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        payload:
          type: object
          required: [pong]
          properties:
            pong: {type: integer, description: The server's time in milliseconds since 1970.}
    SubscribedReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        payload:
          type: object
          required: [subscribed, channel, sequence]
          properties:
            subscribed: {const: true}
            channel: {$ref: "#/components/schemas/ChannelName"}
            sequence: {$ref: "#/components/schemas/Sequence"}
            trimmed: {type: boolean, description: "For a conversation: some events after `after` are no longer kept. Each run keeps its last."}
            present: {type: array, description: With yourself., items: {$ref: "#/components/schemas/PresentPrincipal"}}
    UnsubscribedReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        payload:
          type: object
          required: [unsubscribed, channel]
          properties:
            unsubscribed: {const: true}
            channel: {$ref: "#/components/schemas/ChannelName"}
    RunReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        replayed: {const: true, description: The key had been used for this request.}
        payload: {$ref: "../conversations.yaml#/components/schemas/Run"}
    ApprovalReply:
      type: object
      required: [id, type, success, payload]
      properties:
        id: {$ref: "#/components/schemas/RequestId"}
        type: {const: response}
        success: {const: true}
        replayed: {const: true, description: The key had been used for this request.}
        etag: {type: string}
        payload: {$ref: "../tool_runs.yaml#/components/schemas/Approval"}
    FailureReply:
      type: object
      required: [id, type, success, error]
      properties:
        id: {anyOf: [{$ref: "#/components/schemas/RequestId"}, {type: "null"}], description: Null if the frame had no usable id.}
        type: {const: response}
        success: {const: false}
        retry_after: {type: integer, description: Seconds to wait.}
        error: {$ref: "../common.yaml#/components/schemas/Error"}

    RunPush:
      description: On a conversation's channel, each event that `streamEvents` sends.
      type: object
      required: [type, channel, payload]
      properties:
        type: {type: string, description: The payload's `type`.}
        channel: {$ref: "#/components/schemas/ChannelName"}
        payload: {$ref: "../conversations.yaml#/components/schemas/RunEvent"}
    DocumentPush:
      description: On the channel of the document's project, or on `workspace` if it has none. A move is told on both.
      type: object
      required: [type, channel, payload]
      properties:
        type: {enum: [document.created, document.ready, document.failed, document.changed, document.deleted]}
        channel: {$ref: "#/components/schemas/ChannelName"}
        payload:
          type: object
          required: [sequence, document_id]
          properties:
            sequence: {$ref: "#/components/schemas/Sequence"}
            document_id: {$ref: "../common.yaml#/components/schemas/Id"}
            version_id: {$ref: "../common.yaml#/components/schemas/Id"}
    ApprovalPush:
      description: On `workspace`, and on the channel of the conversation's project.
      type: object
      required: [type, channel, payload]
      properties:
        type: {enum: [approval.required, approval.resolved]}
        channel: {$ref: "#/components/schemas/ChannelName"}
        payload:
          type: object
          required: [sequence, approval_id]
          properties:
            sequence: {$ref: "#/components/schemas/Sequence"}
            approval_id: {$ref: "../common.yaml#/components/schemas/Id"}
    PresencePush:
      description: A change to the `present` that subscribing gave. It has no sequence, and is not replayed.
      type: object
      required: [type, channel, payload]
      properties:
        type: {enum: [presence.joined, presence.left]}
        channel: {$ref: "#/components/schemas/ChannelName"}
        payload: {$ref: "#/components/schemas/PresentPrincipal"}
    EndedPush:
      description: You have lost the channel. The socket stays open.
      type: object
      required: [type, channel, payload]
      properties:
        type: {const: subscription.ended}
        channel: {$ref: "#/components/schemas/ChannelName"}
        payload:
          type: object
          required: [error]
          properties:
            error: {$ref: "../common.yaml#/components/schemas/Error"}
