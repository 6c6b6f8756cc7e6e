"""The post trade gateway: trade capture reports, and trades off the book."""
