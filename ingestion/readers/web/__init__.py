"""HTML, and the formats that carry it: EPUB and email."""
