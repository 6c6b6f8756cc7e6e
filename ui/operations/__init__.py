"""The Operations desk."""
