"""The benchmark. tools/bench/run.sh starts it, and docs/performance.md gives its method."""
