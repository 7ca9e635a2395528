"""Benchmarks over many instances: the machinery behind `cutset bench` and `cutset fetch`."""
