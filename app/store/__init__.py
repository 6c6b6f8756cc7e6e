"""Where markets are kept: the data folder and each market's journal."""
