"""Cases: marked exercises in one live market."""
