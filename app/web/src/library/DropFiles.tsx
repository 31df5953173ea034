/** Invites files or folders into the library, and shows how far they have got. */
export function DropFiles() {
  return null;
}
