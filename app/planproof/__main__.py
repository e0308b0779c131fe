"""`python -m planproof` is the `planproof` command."""

from planproof.cli import main

main()
