"""A reference feed handler, which knows the venue only by what is on the wire.

Start at `handler`. It puts the A and B feeds in order with `sequencer`, fills gaps through
`requests`, and keeps each instrument's prices in `level_one`.
"""
