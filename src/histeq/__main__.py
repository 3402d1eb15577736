"""`python -m histeq` is the `histeq` command."""

from histeq.cli import main

if __name__ == "__main__":
    main()
