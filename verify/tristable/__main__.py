"""`python -m tristable`."""

from tristable.cli import main

if __name__ == "__main__":
    main()
