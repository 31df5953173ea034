/** How many approvals and memory candidates wait for this person's decision. */
export function useWaiting(): number {
  return 0;
}
