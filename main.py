"""`python main.py` is the `rodview` command."""

from viewer.cli import run

if __name__ == "__main__":
    run()
