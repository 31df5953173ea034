/** One proposed memory, to keep or to discard. */
export function CandidateCard({ candidateId }: { candidateId: string }) {
  return candidateId;
}
