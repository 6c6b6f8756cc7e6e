"""A market's state, the reducers that apply events to it, and its snapshots."""
