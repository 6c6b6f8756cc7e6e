"""The exchange's rules. Each reads the state, and changes it only by recording an event."""
