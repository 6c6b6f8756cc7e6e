"""A reference feed handler. It knows the venue only by what is on the wire."""
