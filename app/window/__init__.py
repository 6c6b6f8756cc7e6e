"""The window, and what stands behind it. Only this imports Qt."""
