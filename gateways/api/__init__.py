"""The protocols and values that the workstation may import. It imports no other gateway code.

Start with `desk`, which is how a window sees and uses a market. `training` does the same for
lessons, and `classroom` for a class. The other modules hold the values that those protocols pass,
and small helpers that the workstation shares with the command line.
"""
