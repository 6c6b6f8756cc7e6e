"""The values in Market Operations' and the instructor's commands."""
