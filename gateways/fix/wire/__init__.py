"""FIX messages as bytes and as fields. Nothing here knows of a session.

`codec` cuts a stream into messages, `dictionary` checks each and reads its repeating groups, and
`dissection` names its fields for the Connections desk.
"""
