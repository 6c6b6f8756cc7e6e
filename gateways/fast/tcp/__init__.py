"""The feed's two TCP channels, replay and recovery (Vol 06 §5).

A client logs on, sends requests, reads the answers and logs out. Start at `channels`, which takes
each `connection` through its logon. A `session` then queues the client's requests, and a `service`
answers them: `replay` sends real-time messages again, and `recovery` sends the present state.
"""
