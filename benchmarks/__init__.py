"""What `docs/speed.md` reports. Run `python -m benchmarks`."""
