"""FIX messages as bytes and as fields, with their dictionary. Nothing here has a session."""
