"""`python -m gridwave` is the `gridwave` command."""

from _gridwave_command import main

if __name__ == "__main__":
    main()
