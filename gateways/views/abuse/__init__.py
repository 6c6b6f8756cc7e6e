"""The detectors of abusive patterns, which `docs/surveillance.md` describes.

Start with `detector`. It keeps each instrument's `activity` from the events, and shows it to the
five patterns: `layering`, `marking`, `wash`, `ramping` and `runaway`. Nothing here reads which
firms are simulated, or any event of the instructor's.
"""
