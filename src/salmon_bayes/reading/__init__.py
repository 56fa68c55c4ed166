"""A biologist's file or DataFrame -> checked columns. One reader serves every command."""
