"""The parts that the FIX gateways' application messages are made of.

`values` maps the engine's terms to FIX's codes, `request_reader` reads a request's fields, and
`executions` writes an Execution Report.
"""
