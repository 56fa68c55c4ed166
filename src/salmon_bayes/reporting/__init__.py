"""Report sections, and their rendering for the terminal, HTML and Markdown."""
