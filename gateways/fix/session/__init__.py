"""The FIX session layer: connections, logons, sequence numbers and recovery."""
