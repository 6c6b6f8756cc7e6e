"""The simulated players of a case: a solo seat's rivals, and the proof that the marks are fair.

Start with `agent.py`. A player remembers nothing, and acts on what its seat's desk would show.
"""
