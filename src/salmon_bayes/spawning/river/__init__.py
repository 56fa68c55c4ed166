"""A river's TOML file -> draws of its fish and of its requirement."""
