"""Planning where a team of slow vehicles should sample: its file, its search and its report."""
