"""The far ends of the drivers' links, for rehearsals. They share no conversion with the drivers."""
