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
    With `x-shared`, it is also open to those with whom a conversation is shared.

    Operations tagged `Protocols` follow another party's protocol. They tolerate unknown fields,
    and their errors have what that protocol's clients expect.
security:
  - bearer: []
  - session: []
components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: The administrator token, an API key, or a JWT from the identity provider.
    session:
      type: apiKey
      in: cookie
      name: citewell_session
      description: >-
        Set by signing in. Over HTTPS its name has the prefix `__Host-`. Requests other than GET
        also need the session's `X-CSRF-Token`.
paths:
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
  /v1/workspaces/{workspace_id}/webhooks:
    $ref: "webhooks.yaml#/components/pathItems/webhooks"
  /v1/workspaces/{workspace_id}/webhooks/{webhook_id}:
    $ref: "webhooks.yaml#/components/pathItems/webhooks_webhook_id"
  /v1/workspaces/{workspace_id}/webhooks/{webhook_id}/deliveries:
    $ref: "webhooks.yaml#/components/pathItems/webhooks_webhook_id_deliveries"
  /v1/workspaces/{workspace_id}/evaluation-datasets:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_datasets"
  /v1/workspaces/{workspace_id}/evaluation-datasets/{dataset_id}:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_datasets_dataset_id"
  /v1/workspaces/{workspace_id}/evaluation-runs:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_runs"
  /v1/workspaces/{workspace_id}/evaluation-runs/{evaluation_run_id}:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_runs_evaluation_run_id"
  /v1/workspaces/{workspace_id}/evaluation-runs/{evaluation_run_id}/cancel:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_runs_evaluation_run_id_cancel"
  /v1/workspaces/{workspace_id}/evaluation-runs/{evaluation_run_id}/results:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_runs_evaluation_run_id_results"
  /v1/workspaces/{workspace_id}/evaluation-runs/{evaluation_run_id}/comparisons/{baseline_run_id}:
    $ref: "evaluations.yaml#/components/pathItems/evaluation_runs_evaluation_run_id_comparisons_baseline_run_id"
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
  /v1/workspaces/{workspace_id}/projects/{project_id}/groups:
    $ref: "projects.yaml#/components/pathItems/projects_project_id_groups"
  /v1/workspaces/{workspace_id}/projects/{project_id}/groups/{project_group_id}:
    $ref: "projects.yaml#/components/pathItems/projects_project_id_groups_project_group_id"
  /v1/workspaces/{workspace_id}/uploads:
    $ref: "documents.yaml#/components/pathItems/uploads"
  /v1/objects/{grant}:
    $ref: "documents.yaml#/components/pathItems/objects_grant"
  /v1/workspaces/{workspace_id}/uploads/{upload_id}/complete:
    $ref: "documents.yaml#/components/pathItems/uploads_upload_id_complete"
  /v1/workspaces/{workspace_id}/documents:
    $ref: "documents.yaml#/components/pathItems/documents"
  /v1/workspaces/{workspace_id}/document-counts:
    $ref: "documents.yaml#/components/pathItems/document_counts"
  /v1/workspaces/{workspace_id}/document-sources:
    $ref: "documents.yaml#/components/pathItems/document_sources"
  /v1/workspaces/{workspace_id}/document-batches:
    $ref: "documents.yaml#/components/pathItems/document_batches"
  /v1/workspaces/{workspace_id}/document-folders:
    $ref: "files.yaml#/components/pathItems/document_folders"
  /v1/workspaces/{workspace_id}/files:
    $ref: "files.yaml#/components/pathItems/files"
  /v1/workspaces/{workspace_id}/documents/{document_id}:
    $ref: "documents.yaml#/components/pathItems/documents_document_id"
  /v1/workspaces/{workspace_id}/documents/{document_id}/text:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_text"
  /v1/workspaces/{workspace_id}/documents/{document_id}/content:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_content"
  /v1/workspaces/{workspace_id}/documents/{document_id}/page-image:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_page_image"
  /v1/workspaces/{workspace_id}/documents/{document_id}/boxes:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_boxes"
  /v1/workspaces/{workspace_id}/documents/{document_id}/versions:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_versions"
  /v1/workspaces/{workspace_id}/documents/{document_id}/ingestion-jobs:
    $ref: "documents.yaml#/components/pathItems/documents_document_id_ingestion_jobs"
  /v1/workspaces/{workspace_id}/ingestion-jobs/{job_id}:
    $ref: "documents.yaml#/components/pathItems/ingestion_jobs_job_id"
  /v1/workspaces/{workspace_id}/ingestion-jobs/{job_id}/cancel:
    $ref: "documents.yaml#/components/pathItems/ingestion_jobs_job_id_cancel"
  /v1/workspaces/{workspace_id}/index:
    $ref: "documents.yaml#/components/pathItems/index"
  /v1/workspaces/{workspace_id}/retrieval/query:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_query"
  /v1/workspaces/{workspace_id}/retrieval/traces/{trace_id}:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_traces_trace_id"
  /v1/workspaces/{workspace_id}/retrieval/traces/{trace_id}/passages:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_traces_trace_id_passages"
  /v1/workspaces/{workspace_id}/retrieval/settings:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_settings"
  /v1/workspaces/{workspace_id}/retrieval/settings/versions:
    $ref: "retrieval.yaml#/components/pathItems/retrieval_settings_versions"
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
  /v1/workspaces/{workspace_id}/members:
    $ref: "members.yaml#/components/pathItems/members"
  /v1/workspaces/{workspace_id}/members/{principal_id}:
    $ref: "members.yaml#/components/pathItems/members_principal_id"
  /v1/workspaces/{workspace_id}/group-grants:
    $ref: "members.yaml#/components/pathItems/group_grants"
  /v1/workspaces/{workspace_id}/group-grants/{group_grant_id}:
    $ref: "members.yaml#/components/pathItems/group_grants_group_grant_id"
  /v1/workspaces/{workspace_id}/invitations:
    $ref: "members.yaml#/components/pathItems/invitations"
  /v1/workspaces/{workspace_id}/invitations/{invitation_id}:
    $ref: "members.yaml#/components/pathItems/invitations_invitation_id"
  /v1/workspaces/{workspace_id}/policy/explain:
    $ref: "members.yaml#/components/pathItems/policy_explain"
  /v1/workspaces/{workspace_id}/quota:
    $ref: "members.yaml#/components/pathItems/quota"
  /v1/auth/methods:
    $ref: "identity.yaml#/components/pathItems/auth_methods"
  /v1/auth/sign-in:
    $ref: "identity.yaml#/components/pathItems/auth_sign_in"
  /v1/auth/magic-links:
    $ref: "identity.yaml#/components/pathItems/auth_magic_links"
  /v1/auth/links/redeem:
    $ref: "identity.yaml#/components/pathItems/auth_links_redeem"
  /v1/auth/sign-up:
    $ref: "identity.yaml#/components/pathItems/auth_sign_up"
  /v1/auth/oidc/start:
    $ref: "identity.yaml#/components/pathItems/auth_oidc_start"
  /v1/auth/oidc/callback:
    $ref: "identity.yaml#/components/pathItems/auth_oidc_callback"
  /v1/auth/sign-out:
    $ref: "identity.yaml#/components/pathItems/auth_sign_out"
  /v1/me/password:
    $ref: "identity.yaml#/components/pathItems/me_password"
  /v1/me/invitations:
    $ref: "identity.yaml#/components/pathItems/me_invitations"
  /v1/me/sessions:
    $ref: "identity.yaml#/components/pathItems/me_sessions"
  /v1/me/sessions/{session_id}:
    $ref: "identity.yaml#/components/pathItems/me_sessions_session_id"
  /v1/instance/users:
    $ref: "instance.yaml#/components/pathItems/instance_users"
  /v1/instance/users/{user_id}:
    $ref: "instance.yaml#/components/pathItems/instance_users_user_id"
  /v1/instance/users/{user_id}/sign-in-links:
    $ref: "instance.yaml#/components/pathItems/instance_users_user_id_sign_in_links"
  /v1/instance/workspaces:
    $ref: "instance.yaml#/components/pathItems/instance_workspaces"
  /v1/instance/workspaces/{managed_workspace_id}/quota:
    $ref: "instance.yaml#/components/pathItems/instance_workspaces_managed_workspace_id_quota"
  /v1/workspaces/{workspace_id}/models:
    $ref: "providers.yaml#/components/pathItems/models"
  /v1/workspaces/{workspace_id}/providers:
    $ref: "providers.yaml#/components/pathItems/providers"
  /v1/workspaces/{workspace_id}/providers/{provider_id}:
    $ref: "providers.yaml#/components/pathItems/providers_provider_id"
  /v1/workspaces/{workspace_id}/providers/{provider_id}/access:
    $ref: "providers.yaml#/components/pathItems/providers_provider_id_access"
  /v1/workspaces/{workspace_id}/providers/{provider_id}/checks:
    $ref: "providers.yaml#/components/pathItems/providers_provider_id_checks"
  /v1/workspaces/{workspace_id}/providers/{provider_id}/own-key:
    $ref: "providers.yaml#/components/pathItems/providers_provider_id_own_key"
  /v1/workspaces/{workspace_id}/usage:
    $ref: "providers.yaml#/components/pathItems/usage"
  /v1/instance/providers:
    $ref: "providers.yaml#/components/pathItems/instance_providers"
  /v1/instance/providers/{instance_provider_id}:
    $ref: "providers.yaml#/components/pathItems/instance_providers_instance_provider_id"
  /v1/instance/usage:
    $ref: "providers.yaml#/components/pathItems/instance_usage"
  /v1/workspaces/{workspace_id}/presets:
    $ref: "presets.yaml#/components/pathItems/presets"
  /v1/workspaces/{workspace_id}/presets/{preset_id}:
    $ref: "presets.yaml#/components/pathItems/presets_preset_id"
  /v1/workspaces/{workspace_id}/runs/{run_id}/cancel:
    $ref: "runs.yaml#/components/pathItems/runs_run_id_cancel"
  /v1/workspaces/{workspace_id}/runs/{run_id}/steer:
    $ref: "runs.yaml#/components/pathItems/runs_run_id_steer"
  /v1/workspaces/{workspace_id}/messages/{message_id}/retry:
    $ref: "runs.yaml#/components/pathItems/messages_message_id_retry"
  /v1/workspaces/{workspace_id}/shared-conversations:
    $ref: "sharing.yaml#/components/pathItems/shared_conversations"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/sharing:
    $ref: "sharing.yaml#/components/pathItems/conversations_conversation_id_sharing"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/mailbox:
    $ref: "mailbox.yaml#/components/pathItems/conversations_conversation_id_mailbox"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/mailbox/fire:
    $ref: "mailbox.yaml#/components/pathItems/conversations_conversation_id_mailbox_fire"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/forks:
    $ref: "runs.yaml#/components/pathItems/conversations_conversation_id_forks"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/title-suggestions:
    $ref: "runs.yaml#/components/pathItems/conversations_conversation_id_title_suggestions"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/attachments:
    $ref: "attachments.yaml#/components/pathItems/conversations_conversation_id_attachments"
  /v1/workspaces/{workspace_id}/conversations/{conversation_id}/attachments/{attachment_id}:
    $ref: "attachments.yaml#/components/pathItems/conversations_conversation_id_attachments_attachment_id"
  /v1/workspaces/{workspace_id}/messages/{message_id}/feedback:
    $ref: "feedback.yaml#/components/pathItems/messages_message_id_feedback"
  /v1/workspaces/{workspace_id}/feedback:
    $ref: "feedback.yaml#/components/pathItems/feedback"
  /v1/workspaces/{workspace_id}/feedback/{feedback_id}/evaluation-cases:
    $ref: "feedback.yaml#/components/pathItems/feedback_feedback_id_evaluation_cases"
  /v1/workspaces/{workspace_id}/saved-searches:
    $ref: "saved_searches.yaml#/components/pathItems/saved_searches"
  /v1/workspaces/{workspace_id}/saved-searches/{saved_search_id}:
    $ref: "saved_searches.yaml#/components/pathItems/saved_searches_saved_search_id"
  /v1/workspaces/{workspace_id}/saved-searches/{saved_search_id}/runs:
    $ref: "saved_searches.yaml#/components/pathItems/saved_searches_saved_search_id_runs"
  /v1/workspaces/{workspace_id}/saved-searches/{saved_search_id}/conversations:
    $ref: "saved_searches.yaml#/components/pathItems/saved_searches_saved_search_id_conversations"
  /v1/workspaces/{workspace_id}/memory-candidates:
    $ref: "memory.yaml#/components/pathItems/memory_candidates"
  /v1/workspaces/{workspace_id}/memory-candidates/{candidate_id}:
    $ref: "memory.yaml#/components/pathItems/memory_candidates_candidate_id"
  /v1/workspaces/{workspace_id}/memory-candidates/{candidate_id}/approve:
    $ref: "memory.yaml#/components/pathItems/memory_candidates_candidate_id_approve"
  /v1/workspaces/{workspace_id}/memory-candidates/{candidate_id}/reject:
    $ref: "memory.yaml#/components/pathItems/memory_candidates_candidate_id_reject"
  /v1/workspaces/{workspace_id}/memories:
    $ref: "memory.yaml#/components/pathItems/memories"
  /v1/workspaces/{workspace_id}/memories/{memory_id}:
    $ref: "memory.yaml#/components/pathItems/memories_memory_id"
  /v1/workspaces/{workspace_id}/tools:
    $ref: "tools.yaml#/components/pathItems/tools"
  /v1/workspaces/{workspace_id}/tools/{tool_id}:
    $ref: "tools.yaml#/components/pathItems/tools_tool_id"
  /v1/workspaces/{workspace_id}/tools/{tool_id}/versions:
    $ref: "tools.yaml#/components/pathItems/tools_tool_id_versions"
  /v1/workspaces/{workspace_id}/tool-settings:
    $ref: "tools.yaml#/components/pathItems/tool_settings"
  /v1/workspaces/{workspace_id}/tool-runs:
    $ref: "tool_runs.yaml#/components/pathItems/tool_runs"
  /v1/workspaces/{workspace_id}/tool-runs/{tool_run_id}:
    $ref: "tool_runs.yaml#/components/pathItems/tool_runs_tool_run_id"
  /v1/workspaces/{workspace_id}/tool-runs/{tool_run_id}/result:
    $ref: "tool_runs.yaml#/components/pathItems/tool_runs_tool_run_id_result"
  /v1/workspaces/{workspace_id}/approvals:
    $ref: "tool_runs.yaml#/components/pathItems/approvals"
  /v1/workspaces/{workspace_id}/approvals/{approval_id}:
    $ref: "tool_runs.yaml#/components/pathItems/approvals_approval_id"
  /v1/workspaces/{workspace_id}/approvals/{approval_id}/decisions:
    $ref: "tool_runs.yaml#/components/pathItems/approvals_approval_id_decisions"
  /v1/workspaces/{workspace_id}/standing-approvals:
    $ref: "tool_runs.yaml#/components/pathItems/standing_approvals"
  /v1/workspaces/{workspace_id}/standing-approvals/{standing_approval_id}:
    $ref: "tool_runs.yaml#/components/pathItems/standing_approvals_standing_approval_id"
  /v1/workspaces/{workspace_id}/openai/models:
    $ref: "openai.yaml#/components/pathItems/openai_models"
  /v1/workspaces/{workspace_id}/openai/models/{model}:
    $ref: "openai.yaml#/components/pathItems/openai_models_model"
  /v1/workspaces/{workspace_id}/openai/chat/completions:
    $ref: "openai.yaml#/components/pathItems/openai_chat_completions"
  /v1/workspaces/{workspace_id}/mcp:
    $ref: "mcp.yaml#/components/pathItems/mcp"
  /v1/workspaces/{workspace_id}/dify/retrieval:
    $ref: "dify.yaml#/components/pathItems/dify_retrieval"
