"""The seeded worlds and made-up runs that the benchmarks use."""
