"""The process round a venue: its data folder, its endpoints and its changes of market."""
