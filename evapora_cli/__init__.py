"""The `evapora` command."""
