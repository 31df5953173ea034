openapi: 3.1.0
info:
  title: Citewell
  version: 0.1.0
  description: |
    Documents go in; answers come out that quote them exactly, from only what the asker may read.

    Every response has an `X-Request-ID` header: the one you sent, or a new one. Every failure has
    the `ErrorEnvelope` body. Requests with unknown fields are refused; ignore response fields,
    enum values and event types that you do not know.

    An operation's `x-action` is the permission that it needs. Its `x-max-body-bytes` replaces
    the 1 MiB limit on request bodies; `FILE` stands for the instance's file size limit.
security:
  - bearer: []
components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: The administrator token or an API key.
paths:
  /health/live:
    $ref: "health.yaml#/components/pathItems/health_live"
  /health/ready:
    $ref: "health.yaml#/components/pathItems/health_ready"
  /v1/me:
    $ref: "workspaces.yaml#/components/pathItems/me"
  /v1/workspaces:
    $ref: "workspaces.yaml#/components/pathItems/workspaces"
  /v1/workspaces/{workspace_id}:
    $ref: "workspaces.yaml#/components/pathItems/workspaces_workspace_id"
  /v1/workspaces/{workspace_id}/api-keys:
    $ref: "workspaces.yaml#/components/pathItems/api_keys"
  /v1/workspaces/{workspace_id}/api-keys/{api_key_id}:
    $ref: "workspaces.yaml#/components/pathItems/api_keys_api_key_id"
  /v1/workspaces/{workspace_id}/projects:
    $ref: "projects.yaml#/components/pathItems/projects"
  /v1/workspaces/{workspace_id}/projects/{project_id}:
    $ref: "projects.yaml#/components/pathItems/projects_project_id"
  /v1/workspaces/{workspace_id}/projects/{project_id}/members:
    $ref: "projects.yaml#/components/pathItems/projects_project_id_members"
  /v1/workspaces/{workspace_id}/projects/{project_id}/members/{principal_id}:
    $ref: "projects.yaml#/components/pathItems/projects_project_id_members_principal_id"
  /v1/workspaces/{workspace_id}/uploads:
    $ref: "documents.yaml#/components/pathItems/uploads"
  /v1/objects/{grant}:
    $ref: "documents.yaml#/components/pathItems/objects_grant"
  /v1/workspaces/{workspace_id}/uploads/{upload_id}/complete:
    $ref: "documents.yaml#/components/pathItems/uploads_upload_id_complete"
  /v1/workspaces/{workspace_id}/documents:
    $ref: "documents.yaml#/components/pathItems/documents"
  /v1/workspaces/{workspace_id}/document-batches:
    $ref: "documents.yaml#/components/pathItems/document_batches"
  /v1/workspaces/{workspace_id}/documents/{document_id}:
    $ref: "documents.yaml#/components/pathItems/documents_document_id"
  /v1/workspaces/{workspace_id}/documents/{document_id}/text:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_text"
  /v1/workspaces/{workspace_id}/documents/{document_id}/content:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_content"
  /v1/workspaces/{workspace_id}/documents/{document_id}/versions:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_versions"
  /v1/workspaces/{workspace_id}/documents/{document_id}/ingestion-jobs:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_ingestion_jobs"
  /v1/workspaces/{workspace_id}/ingestion-jobs/{job_id}:
    $ref: "documents.yaml#/components/pathItems/ingestion_jobs_job_id"
  /v1/workspaces/{workspace_id}/retrieval/query:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_query"
  /v1/workspaces/{workspace_id}/retrieval/traces/{trace_id}:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_traces_trace_id"
  /v1/workspaces/{workspace_id}/conversations:
    $ref: "conversations.yaml#/components/pathItems/conversations"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}:
    $ref: "conversations.yaml#/components/pathItems/conversations_conversation_id"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/messages:
    $ref: "conversations.yaml#/components/pathItems/conversations_conversation_id_messages"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/events:
    $ref: "conversations.yaml#/components/pathItems/conversations_conversation_id_events"
  /v1/workspaces/{workspace_id}/runs/{run_id}:
    $ref: "conversations.yaml#/components/pathItems/runs_run_id"
  /v1/workspaces/{workspace_id}/audit-events:
    $ref: "audit.yaml#/components/pathItems/audit_events"
  /v1/workspaces/{workspace_id}/audit-events/export:
    $ref: "audit.yaml#/components/pathItems/audit_events_export"
  /v1/workspaces/{workspace_id}/audit-events/verify:
    $ref: "audit.yaml#/components/pathItems/audit_events_verify"
  /v1/instance/audit-events:
    $ref: "audit.yaml#/components/pathItems/instance_audit_events"
  /v1/instance/audit-events/export:
    $ref: "audit.yaml#/components/pathItems/instance_audit_events_export"
  /v1/instance/audit-events/verify:
    $ref: "audit.yaml#/components/pathItems/instance_audit_events_verify"
  /v1/instance/audit-logs/verify:
    $ref: "audit.yaml#/components/pathItems/instance_audit_logs_verify"
