"""What the engines share: numba support, arrays, profiles, decoders, and the run with its budget."""
