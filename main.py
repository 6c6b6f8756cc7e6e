"""The same as the `sandown` command."""

from app.cli.main import main

if __name__ == "__main__":
    main()
