"""The trading day: the calendar, the sessions and what moves an instrument between them."""
