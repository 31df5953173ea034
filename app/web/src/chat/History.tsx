export function History() {
  return <div style={{ flex: 1 }} />;
}
