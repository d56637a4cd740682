"""Real-time BIT* for path coverage (Brown, chapter 3): the search out to the time horizon."""
