"""Other programs' mission files. Each reader gives `Contents`, and each writer takes it."""
