"""`python -m tristable`, and the `tristable` script."""

import sys


def main() -> None:
    try:
        from tristable import cli
    except KeyboardInterrupt:  # loading takes long enough to be interrupted
        sys.exit(130)
    cli.main()


if __name__ == "__main__":
    main()
