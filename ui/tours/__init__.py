"""What the window shows of a tour, and how a presenter drives it.

Start with `guide.py`. It lasts as long as the window, since going to a chapter may replace the
workspace. It owns the `banner`, the `keys` and the presenter's `notes`. `step_display` makes one
workspace's desks show a step, and `overlay` shows the step's `tools` over them.
"""
