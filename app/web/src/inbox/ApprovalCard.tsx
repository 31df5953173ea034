/** One tool call that needs a decision, with its exact input. */
export function ApprovalCard({ approvalId }: { approvalId: string }) {
  return approvalId;
}
