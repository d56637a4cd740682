"""The rules of the road: who must give way, and the manoeuvre that does so for the least lost time."""
