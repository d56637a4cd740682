# A node has done all its work up to this time. The simulator does not run far ahead of it.
builtin_interfaces/Time stamp
string node
