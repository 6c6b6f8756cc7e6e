"""The control API: JSON over HTTP, for scripts and tests."""
