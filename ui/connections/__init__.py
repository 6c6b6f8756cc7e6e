"""The Connections desk, for those who connect a program."""
