"""`python -m sailgauge` is the `sailgauge` command."""

from sailgauge.cli import main

if __name__ == "__main__":
    main()
