"""The page's steps, left to right. Each has `panel()`, its layout, and `serve(tab)`, its behaviour."""
