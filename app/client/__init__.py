"""For those who connect a program: a kit of files, and a QuickFIX client."""
