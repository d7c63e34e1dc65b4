"""`python -m tristable`, and the `tristable` script."""

import gc
import os
import signal
import sys


def _replace_closed_streams() -> None:
    """Fill the places of closed standard streams, which the next files would otherwise take.

    Messages are then dropped, while reading the input or writing the result fails as it should.
    """
    for name, access, mode in [
        ("stdin", os.O_WRONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ]:
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode))


def _has_a_file_size_limit() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY


def _run_command() -> None:
    gc.disable()  # loading makes many objects and no garbage
    from tristable.cli import application
    from tristable.cli.exits import start_watchdog

    start_watchdog()
    app = application(sys.argv[1:])
    gc.freeze()
    gc.enable()
    app(prog_name="tristable")


def main() -> None:
    _replace_closed_streams()
    if _has_a_file_size_limit():  # Python would cache half of a module, and fail on it ever after
        sys.dont_write_bytecode = True
        os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
    # A script's background jobs inherit "ignore", and would run on after the script is interrupted.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # while loading
    try:
        _run_command()
    except KeyboardInterrupt:  # these three come from loading or from help; commands handle theirs
        sys.exit(130)
    except MemoryError:
        print("unknown: memory ran out", file=sys.stderr)
        sys.exit(3)
    except OSError as error:
        print(f"tristable: {error.strerror}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # the process is ending, and need not look for garbage first


if __name__ == "__main__":
    main()
