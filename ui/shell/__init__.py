"""The window round the desks: menus, the clock and the status bar."""
