"""`python -m zika_dash`."""

from zika_dash.cli import main

main()
