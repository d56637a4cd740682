"""Many worlds and seeds, sailed in parallel and resumed."""
