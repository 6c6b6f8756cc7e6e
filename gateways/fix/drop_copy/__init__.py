"""The drop copy gateway, which copies each firm's Execution Reports to its back office."""
