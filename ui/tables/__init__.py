"""Sortable, filterable tables that stay still under the pointer."""
