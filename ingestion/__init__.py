"""From uploaded bytes to indexed passages: uploads, readers, chunking and jobs."""
