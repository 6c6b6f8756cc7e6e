"""The FAST level-1 feed, as in JSE Volume 06."""
