"""The simulated members. They send the same commands as anyone else."""
