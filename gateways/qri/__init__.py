"""The Indonesia Stock Exchange's Quote Routing Interface, on the FIX gateways' session layer."""
