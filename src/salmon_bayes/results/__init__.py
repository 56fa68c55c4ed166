"""The one kind of result: its summaries, its file, and its folder of reports."""
