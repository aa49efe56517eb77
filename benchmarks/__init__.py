"""Speed, load and statistical coverage. `docs/performance.md` has the methods and results."""
