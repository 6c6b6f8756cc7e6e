"""The Training desk, the coach, and the instructor's controls."""
