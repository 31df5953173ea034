"""Shows the pages of PDFs and scans, and where on them a quote stands."""
